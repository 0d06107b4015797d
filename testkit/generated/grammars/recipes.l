%s CODE
%x TEXT COMMENT
%%
[a-z]+     "NAME"
[0-9]+     "NUMBER"
[ ]+       ;
\t         !"indent with spaces, not with tabs"
r#*"       "RAW" => raw_string

/\*                <+COMMENT>;
<COMMENT>/\*       <+COMMENT>;
<COMMENT>\*/       <-COMMENT>;
<COMMENT>.         ;
<COMMENT><<EOF>>   "YYUNDEF"

\(         <+CODE>"("
\)         <-CODE>")"
<CODE>\s+  ;

"                <+TEXT>"QUOTE"
<TEXT>"          <-TEXT>"QUOTE"
<TEXT>[^"{]+     "PIECE"
<TEXT>\{         <+CODE>"{"
\}               <-CODE>"}"
<TEXT><<EOF>>    !"this string is never closed"

<INITIAL>\s*\n[ ]*  "NEWLINE" => layout(INDENT, DEDENT)
<INITIAL><<EOF>>    "NEWLINE" => layout(INDENT, DEDENT)
