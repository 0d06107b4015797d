/* A small scripting language, as its author first wrote it. */
%glr-parser
%token NAME IF ELSE
%%
stmt: decl
    | exp ';'
    | IF '(' exp ')' stmt
    | IF '(' exp ')' stmt ELSE stmt
    ;
decl: NAME '*' NAME ';' %dprec 2 ;
exp: NAME
   | exp '+' exp
   | exp '-' exp
   | exp '*' exp %dprec 1
   | '(' exp ')'
   ;
