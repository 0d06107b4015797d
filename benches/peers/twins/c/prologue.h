/* What the rules of a twin need. */
#include <stdio.h>

#include "arena.h"

#define YYMAXDEPTH 10000000

static int yylex(void);
static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }

static uint32_t merge(uint32_t one, uint32_t other) {
  return BUILDS_TREE ? node(MERGE, one, other, NOTHING) : one;
}
