%option noyywrap nounput noinput never-interactive 8bit
%%
[ \t\r\n]+ ;
if return IF;
else return ELSE;
while return WHILE;
return return RETURN;
int return INT;
"==" return SAME;
[a-z_][a-z0-9_]* return NAME;
[0-9]+ return NUMBER;
. return yytext[0];
