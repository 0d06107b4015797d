%grmtools {allow_wholeline_comments}
// Standard ML '97, section 2 of the Definition. Reserved words match themselves.
%x COMMENT
%%
\s+ ;

// Comments nest.
<INITIAL,COMMENT>\(\*  <+COMMENT>;
<COMMENT>\*+\)         <-COMMENT>;
<COMMENT>[^(*]+|\(|\*+ ;
<COMMENT><<EOF>>       "YYUNDEF"

~?(0x[0-9a-fA-F]+|[0-9]+)                        "INT"
0w([0-9]+|x[0-9a-fA-F]+)                         "WORD"
~?[0-9]+(\.[0-9]+([eE]~?[0-9]+)?|[eE]~?[0-9]+)   "REAL"

// A backslash begins an escape, or a gap of white space up to the next backslash.
"([^"\\\n]|\\([abtnvfr"\\]|\^[@-_]|[0-9]{3}|u[0-9a-fA-F]{4}|\s+\\))*"                "STRING"
#"(\\\s+\\)*([^"\\\n]|\\([abtnvfr"\\]|\^[@-_]|[0-9]{3}|u[0-9a-fA-F]{4}))(\\\s+\\)*"  "CHAR"

'[A-Za-z0-9_']*                                                                 "TYVAR"
[A-Za-z][A-Za-z0-9_']*                                                          "ID"
[-!%&$#+/:<=>?@\\~`^|*]+                                                        "SYMBOL"
([A-Za-z][A-Za-z0-9_']*\.)+([A-Za-z][A-Za-z0-9_']*|[-!%&$#+/:<=>?@\\~`^|*]+)    "LONG_ID"
