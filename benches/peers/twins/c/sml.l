%option noyywrap never-interactive 8bit stack
%x COMMENT
SYMBOLIC [-!%&$#+/:<=>?@\\~`^|*]+
NAME [A-Za-z][A-Za-z0-9_']*
LETTER ([^"\\\n]|\\[^ \t\r\n]|\\\^.|\\[ \t\r\n]+\\)
%%
[ \t\r\n\f]+ ;
<INITIAL,COMMENT>"(*" yy_push_state(COMMENT);
<COMMENT>"*"+")" yy_pop_state();
<COMMENT>[^(*]+|"("|"*"+ ;
~?(0x[0-9a-fA-F]+|[0-9]+) return INT;
0w([0-9]+|x[0-9a-fA-F]+) return WORD;
~?[0-9]+(\.[0-9]+([eE]~?[0-9]+)?|[eE]~?[0-9]+) return REAL;
\"{LETTER}*\" return STRING;
#\"{LETTER}+\" return CHAR;
'[A-Za-z0-9_']* return TYVAR;
{NAME} return ID;
{SYMBOLIC} return SYMBOL;
({NAME}\.)+({NAME}|{SYMBOLIC}) return LONG_ID;
. return YYUNDEF;
