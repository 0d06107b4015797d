%x COMMENT
%%
[\p{L}_]\w* "ID"
[0-9]{1,9} "NUM"
\+ "+"
/\* <+COMMENT>;
<COMMENT>\*/ <-COMMENT>;
<COMMENT>(?s:.) ;
[ \t]+ ;
