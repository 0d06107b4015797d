%option stack
%x QUOTED
%%
[0-9]+/".."     return NUMBER;
[0-9]+\.?       { yylval = atof(yytext); return NUMBER; }
"{"             { yy_push_state(QUOTED); yymore(); }
<QUOTED>"}"     { yy_pop_state(); return STRING; }
<QUOTED>.       yymore();
"#"             yyterminate();
