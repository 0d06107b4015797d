/* The tree of onetree-benches' `Arena`, in C. */
#include <stdint.h>
#include <stdlib.h>

#define NOTHING 0x80000000u

typedef struct { uint32_t kind, children[3]; } Node;

static Node *nodes;
static uint32_t node_count, node_capacity, root;

static inline uint32_t node(uint32_t kind, uint32_t first, uint32_t second, uint32_t third) {
  if (__builtin_expect(node_count == node_capacity, 0)) {
    node_capacity = 2 * node_capacity + 1024;
    nodes = realloc(nodes, node_capacity * sizeof *nodes);
    if (!nodes) abort();
  }
  nodes[node_count] = (Node){kind, {first, second, third}};
  return node_count++;
}

static uint32_t tree_hash(void) {
  uint32_t *hashes = malloc(node_count * sizeof *hashes);
  for (uint32_t index = 0; index < node_count; index++) {
    uint32_t hash = nodes[index].kind;
    for (int place = 0; place < 3; place++) {
      uint32_t child = nodes[index].children[place];
      hash = ((hash << 5 | hash >> 27) ^ (child >= NOTHING ? child : hashes[child])) * 0x9e3779b1u;
    }
    hashes[index] = hash;
  }
  return hashes[root];
}
