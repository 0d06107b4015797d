%{
#include "parser.h"
%}
%option noyywrap case-insensitive
%x COMMENT
DIGIT [[:digit:]]
%%
"if"            { return IF; }
[a-z]+          |
_               return ID;
{DIGIT}{1,9}    return NUM;
"/*"            BEGIN(COMMENT);
<COMMENT>"*/"   BEGIN(INITIAL);
<COMMENT>.|\n   ;
^#.*$           /* skip */
.               return yytext[0];
%%
