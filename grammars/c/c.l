%grmtools {allow_wholeline_comments}
// Preprocessed C11 with GNU's spellings. Other keywords and punctuators match themselves.
// Every identifier is an ID: the lexer knows nothing of typedef names.
%x COMMENT
%%
\s+ ;
/{2}[^\n]* ;
/\*                   <+COMMENT>;
<COMMENT>\*+/         <-COMMENT>;
<COMMENT>[^*]+|\*+    ;
<COMMENT><<EOF>>      "YYUNDEF"

// What a preprocessor leaves: line markers and pragmas. `__extension__` only silences warnings.
#[ \t]*([0-9]|line|pragma|ident)[^\n]*  ;
__extension__                           ;
#                                       !"this is for the preprocessor: run `cc -E` first"

_Alignof|__alignof(__)?            "ALIGNOF"
asm|__asm(__)?                     "ASM"
__attribute(__)?                   "ATTRIBUTE"
_Complex|__complex(__)?            "COMPLEX"
const|__const(__)?                 "CONST"
__imag(__)?                        "IMAG"
inline|__inline(__)?               "INLINE"
__real(__)?                        "REAL"
restrict|__restrict(__)?           "RESTRICT"
signed|__signed(__)?               "SIGNED"
_Thread_local|__thread             "THREAD_LOCAL"
typeof|__typeof(__)?               "TYPEOF"
volatile|__volatile(__)?           "VOLATILE"

\[|<:                              "["
\]|:>                              "]"
\{|<%                              "{"
\}|%>                              "}"

([A-Za-z_$[^\x00-\x7f]&&\S]|\\[uU][0-9a-fA-F]{4})([A-Za-z0-9_$[^\x00-\x7f]&&\S]|\\[uU][0-9a-fA-F]{4})*  "ID"
(0[xX][0-9a-fA-F]+|0[bB][01]+|0[0-7]*|[1-9][0-9]*)([uU](ll|LL|[lL])?|(ll|LL|[lL])[uU]?)?[ij]?  "INTEGER"
(([0-9]*\.[0-9]+|[0-9]+\.)([eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+|0[xX]([0-9a-fA-F]*\.[0-9a-fA-F]+|[0-9a-fA-F]+\.?)[pP][-+]?[0-9]+)[ij]?([fF](16|32|64|128)x?|[flqwFLQW])?[ij]?  "FLOATING"
[LuU]?'([^'\\\n]|\\.)+'            "CHARACTER"
(u8|[LuU])?"([^"\\\n]|\\.)*"       "STRING"
