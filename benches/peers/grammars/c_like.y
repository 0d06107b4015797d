/* The C-like grammar, for Bison's GLR parser. */
%code top {
#include "arena.h"
static int yylex(void);
static void yyerror(const char *message);
}
%glr-parser
%expect-rr 2
%define api.value.type {uint32_t}
%token NAME NUMBER IF "if" ELSE "else" WHILE "while" RETURN "return" INT "int" SAME "=="
%right '='
%left "==" '<'
%left '+' '-'
%left '*' '/'
%precedence UNARY
%precedence '('
%%
program: statements { root = $1; } ;
statements: statement
          | statements statement { $$ = node(1, $1, $2, NOTHING); } ;
block: '{' statements '}' { $$ = node(2, $2, NOTHING, NOTHING); } ;
statement: expression ';' %dprec 1 { $$ = node(3, $1, NOTHING, NOTHING); }
         | declaration %dprec 2
         | "if" '(' expression ')' block { $$ = node(4, $3, $5, NOTHING); }
         | "if" '(' expression ')' block "else" block { $$ = node(5, $3, $5, $7); }
         | "while" '(' expression ')' block { $$ = node(6, $3, $5, NOTHING); }
         | "return" expression ';' { $$ = node(7, $2, NOTHING, NOTHING); } ;
declaration: type declarator ';' { $$ = node(8, $1, $2, NOTHING); }
           | type declarator '=' expression ';' { $$ = node(9, $1, $2, $4); } ;
type: NAME { $$ = node(10, $1, NOTHING, NOTHING); }
    | "int" { $$ = node(11, $1, NOTHING, NOTHING); } ;
declarator: NAME { $$ = node(12, $1, NOTHING, NOTHING); }
          | '*' declarator { $$ = node(13, $2, NOTHING, NOTHING); }
          | '(' declarator ')' { $$ = node(14, $2, NOTHING, NOTHING); } ;
expression: NAME { $$ = node(15, $1, NOTHING, NOTHING); }
          | NUMBER { $$ = node(16, $1, NOTHING, NOTHING); }
          | '(' expression ')' { $$ = node(17, $2, NOTHING, NOTHING); }
          | expression '=' expression { $$ = node(18, $1, $3, NOTHING); }
          | expression "==" expression { $$ = node(19, $1, $3, NOTHING); }
          | expression '<' expression { $$ = node(20, $1, $3, NOTHING); }
          | expression '+' expression { $$ = node(21, $1, $3, NOTHING); }
          | expression '-' expression { $$ = node(22, $1, $3, NOTHING); }
          | expression '*' expression { $$ = node(23, $1, $3, NOTHING); }
          | expression '/' expression { $$ = node(24, $1, $3, NOTHING); }
          | '*' expression %prec UNARY { $$ = node(25, $2, NOTHING, NOTHING); }
          | '-' expression %prec UNARY { $$ = node(26, $2, NOTHING, NOTHING); }
          | expression '(' ')' { $$ = node(27, $1, NOTHING, NOTHING); }
          | expression '(' arguments ')' { $$ = node(28, $1, $3, NOTHING); } ;
arguments: expression
         | arguments ',' expression { $$ = node(29, $1, $3, NOTHING); } ;
%%
#include "driver.h"
