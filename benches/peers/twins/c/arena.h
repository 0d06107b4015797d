/* The tree of onetree-benches' `Arena`, in C. */
#include <stdint.h>
#include <stdlib.h>

#define NOTHING 0x80000000u
#define MERGE 0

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

#define PRIME 2147483647u

typedef struct { uint64_t a, b, c, d; } Matrix;

static Matrix matrix_of(uint32_t label) {
  uint64_t one = label * 0x9e3779b1u % PRIME, other = (label * 0x85ebca6bu + 1) % PRIME;
  return (Matrix){(1 + one * other) % PRIME, one, other, 1};
}

static Matrix product(Matrix x, Matrix y) {
  return (Matrix){(x.a * y.a + x.b * y.c) % PRIME, (x.a * y.b + x.b * y.d) % PRIME,
                  (x.c * y.a + x.d * y.c) % PRIME, (x.c * y.b + x.d * y.d) % PRIME};
}

static Matrix sum(Matrix x, Matrix y) {
  return (Matrix){(x.a + y.a) % PRIME, (x.b + y.b) % PRIME, (x.c + y.c) % PRIME, (x.d + y.d) % PRIME};
}

static uint32_t tree_hash(void) {
  Matrix *hashes = malloc(node_count * sizeof *hashes);
  for (uint32_t index = 0; index < node_count; index++) {
    Matrix parts[3], hash = matrix_of(nodes[index].kind);
    for (int place = 0; place < 3; place++) {
      uint32_t child = nodes[index].children[place];
      parts[place] = child >= NOTHING ? matrix_of(child) : hashes[child];
      hash = product(hash, parts[place]);
    }
    hashes[index] = nodes[index].kind == MERGE ? sum(parts[0], parts[1]) : hash;
  }
  return hashes[root].a;
}
