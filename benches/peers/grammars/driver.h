/* Usage: PROGRAM text|tokens FILE. Parses twice, and prints the CPU nanoseconds of the second parse,
 * whose memory is warm, and the hash of its tree. With `tokens`, lexing is not timed. */
#include <stdio.h>
#include <string.h>
#include <time.h>

typedef struct { uint32_t kind, start, end; } Token;

static uint32_t token_start, token_end;
static Token *next_token;

#define YY_DECL static int scan(void)
#define YY_USER_ACTION token_start = token_end, token_end += yyleng;
#include "c_like.lex.c"

static inline int yylex(void) {
  if (next_token) {
    yylval = next_token->start | NOTHING;
    return next_token++->kind;
  }
  int kind = scan();
  yylval = token_start | NOTHING;
  return kind;
}

static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }

static long long cpu_time(void) {
  struct timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return now.tv_sec * 1000000000LL + now.tv_nsec;
}

int main(int count, char **arguments) {
  FILE *file = count == 3 ? fopen(arguments[2], "rb") : NULL;
  if (!file) return 2;
  fseek(file, 0, SEEK_END);
  size_t length = ftell(file);
  rewind(file);
  char *text = calloc(length + 2, 1);
  if (fread(text, 1, length, file) != length) return 2;

  Token *tokens = NULL;
  if (strcmp(arguments[1], "tokens") == 0) {
    Token *token = tokens = malloc((length + 1) * sizeof *tokens);
    yy_scan_buffer(text, length + 2);
    do {
      uint32_t kind = scan();
      *token = (Token){kind, token_start, token_end};
    } while (token++->kind);
  }
  long long spent = 0;
  for (int round = 0; round < 2; round++) {
    node_count = token_end = 0;
    next_token = tokens;
    yy_scan_buffer(text, length + 2);
    long long start = cpu_time();
    if (yyparse() != 0) return 1;
    spent = cpu_time() - start;
  }
  printf("%lld %u\n", spent, tree_hash());
  return 0;
}
