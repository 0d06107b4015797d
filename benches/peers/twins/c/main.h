/* Usage: PROGRAM FILE [hash]. Parses a file, and prints the hash of its tree if asked. */
#if BUILDS_TREE
static uint32_t offset;
#define YY_USER_ACTION yylval = offset | NOTHING, offset += yyleng;
#endif
#define YY_DECL static int yylex(void)
#include "lexer.c"

int main(int count, char **arguments) {
  yyin = count > 1 ? fopen(arguments[1], "rb") : NULL;
  if (!yyin || yyparse() != 0) return 1;
  if (BUILDS_TREE && count > 2) printf("%u\n", tree_hash());
  return 0;
}
