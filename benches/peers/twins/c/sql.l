%option noyywrap never-interactive 8bit case-insensitive
%%
[ \t\r\n]+ ;
--[^\n]* ;
"::" return TYPECAST;
":=" return COLON_EQUALS;
"=>" return EQUALS_GREATER;
"<=" return LESS_EQUALS;
">=" return GREATER_EQUALS;
"<>"|"!=" return NOT_EQUALS;
[~!@#&|?]|[~!@#^&|?<>=+*/%-][~!@#^&|?<>=*%]+ return Op;
[a-z_][a-z0-9_$]*|\"[^"]+\" return IDENT;
[0-9]+ return ICONST;
([0-9]+\.[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|[0-9]+e[-+]?[0-9]+ return FCONST;
('[^']*')+|e'([^'\\]|\\.|'')*'|"$$"([^$]|"$"[^$])*"$$" return SCONST;
b'[^']*' return BCONST;
x'[^']*' return XCONST;
"$"[0-9]+ return PARAM;
. return YYUNDEF;
