%{
#define YY_USER_INIT BEGIN(S)
#define GIVE(kind) do { count(); return token::kind; } while (0)
#define yyterminate() return NUM
static int find(const char *word) { if (!strcmp(word, "if")) return IF; return ID; }
%}
%option stack prefix="my"
%s S
%x QUOTED
WORD (?i:[a-z]{-}[q])+
%%
  if (wanted) return take(&wanted);
{WORD}          return find(yytext);
[0-9]+/".."     GIVE(NUM);
\xc3[\x80-\xbf] { yyless(yyleng - 1); return parser::make_ID(loc); }
\"              { yy_push_state(QUOTED); yymore(); }
<QUOTED>{
  \"            { yy_pop_state(); switch (n) { case 1: return ID; default: break; } }
  .             unput(*yytext);
  <<EOF>>       throw error();
}
"/*"            { while (input() != '/') {} }
\n              %{ return x ? '\n' : (int) '+'; %}
