%grmtools {allow_wholeline_comments}
// Lua 5.4, section 3.1 of its reference manual. Keywords and signs match themselves.
%%
[ \t\n\r\v\f]+ ;
\A#[^\n]* ;

// A pattern can match the plainest long brackets, so `onetree parse` reads most programs too.
--(\[=*([^\[=\n][^\n]*)?|[^\[\n][^\n]*)?  ;
--\[\[([^\]]|\][^\]])*\]\]                ;
--\[=*\[                                  ; => long_bracket
\[\[([^\]]|\][^\]])*\]\]                  "STRING"
\[=*\[                                    "STRING" => long_bracket
"([^"\\\n]|\\z[ \t\n\r\v\f]*|\\[^z])*"    "STRING"
'([^'\\\n]|\\z[ \t\n\r\v\f]*|\\[^z])*'    "STRING"

([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?                         "NUMBER"
0[xX]([0-9a-fA-F]+\.?[0-9a-fA-F]*|\.[0-9a-fA-F]+)([pP][-+]?[0-9]+)?  "NUMBER"
\.?[0-9]([eE][-+]|[0-9a-fA-F.])*[A-Za-z_]?                           !"this number is malformed"
0[xX]([0-9a-fA-F.]|[pP][-+]?)*[A-Za-z_]?                             !"this number is malformed"
[A-Za-z_][A-Za-z0-9_]*                                               "NAME"
