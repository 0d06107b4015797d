/* A site, an idle declaration, a lost sentence and a broken promise: each kind of id. */
%token NUMBER TRY IF ELSE
%precedence IF
%precedence ELSE
%expect 0
%%
top: stmt | TRY stmt ELSE stmt ;
stmt: IF stmt | IF stmt ELSE stmt | sum ;
sum: sum '+' sum | term ;
term: NUMBER %dprec 1 ;
