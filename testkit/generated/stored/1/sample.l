%x COMMENT
%%
[a-z]+                 "NAME"
[0-9]+                 "NUMBER"
\s+                    ;
<INITIAL,COMMENT>\(\*  <+COMMENT>;
<COMMENT>\*\)          <-COMMENT>;
<COMMENT>.             ;
<COMMENT><<EOF>>       "YYUNDEF"
