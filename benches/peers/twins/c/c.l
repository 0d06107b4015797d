%option noyywrap never-interactive 8bit
%%
[ \t\r\n]+ ;
#[^\n]* ;
__extension__ ;
_Alignof|__alignof(__)? return ALIGNOF;
asm|__asm(__)? return ASM;
__attribute(__)? return ATTRIBUTE;
inline|__inline(__)? return INLINE;
restrict|__restrict(__)? return RESTRICT;
signed|__signed(__)? return SIGNED;
volatile|__volatile(__)? return VOLATILE;
typeof|__typeof(__)? return TYPEOF;
[A-Za-z_$][A-Za-z0-9_$]* return ID;
(0[xX][0-9a-fA-F]+|[0-9]+)[uUlL]* return INTEGER;
(([0-9]*\.[0-9]+|[0-9]+\.)([eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)[flFL]? return FLOATING;
[LuU]?'([^'\\\n]|\\.)+' return CHARACTER;
[LuU]?\"([^"\\\n]|\\.)*\" return STRING;
. return YYUNDEF;
