/* `a * b;` and `a (b);` are declarations as well as expressions, and a call forks until its `,`. */
%code { use crate::{Arena, Id, NOTHING, leaf}; }
%glr-parser
%expect-rr 2
%define api.token.type {crate::CToken}
%define api.value.type {Id}
%parse-param {arena: &mut Arena}
%token Name Number If "if" Else "else" While "while" Return "return" Int "int" Same "=="
%right '='
%left "==" '<'
%left '+' '-'
%left '*' '/'
%precedence UNARY
%precedence '('
%%
statements: statement
          | statements statement { arena.node(1, $1, $2, NOTHING) } ;
block: '{' statements '}' { arena.node(2, $2, NOTHING, NOTHING) } ;
statement: expression ';' %dprec 1 { arena.node(3, $1, NOTHING, NOTHING) }
         | declaration %dprec 2
         | "if" '(' expression ')' block { arena.node(4, $3, $5, NOTHING) }
         | "if" '(' expression ')' block "else" block { arena.node(5, $3, $5, $7) }
         | "while" '(' expression ')' block { arena.node(6, $3, $5, NOTHING) }
         | "return" expression ';' { arena.node(7, $2, NOTHING, NOTHING) } ;
declaration: type declarator ';' { arena.node(8, $1, $2, NOTHING) }
           | type declarator '=' expression ';' { arena.node(9, $1, $2, $4) } ;
type: Name { arena.node(10, leaf($1.start()), NOTHING, NOTHING) }
    | "int" { arena.node(11, leaf($1.start()), NOTHING, NOTHING) } ;
declarator: Name { arena.node(12, leaf($1.start()), NOTHING, NOTHING) }
          | '*' declarator { arena.node(13, $2, NOTHING, NOTHING) }
          | '(' declarator ')' { arena.node(14, $2, NOTHING, NOTHING) } ;
expression: Name { arena.node(15, leaf($1.start()), NOTHING, NOTHING) }
          | Number { arena.node(16, leaf($1.start()), NOTHING, NOTHING) }
          | '(' expression ')' { arena.node(17, $2, NOTHING, NOTHING) }
          | expression '=' expression { arena.node(18, $1, $3, NOTHING) }
          | expression "==" expression { arena.node(19, $1, $3, NOTHING) }
          | expression '<' expression { arena.node(20, $1, $3, NOTHING) }
          | expression '+' expression { arena.node(21, $1, $3, NOTHING) }
          | expression '-' expression { arena.node(22, $1, $3, NOTHING) }
          | expression '*' expression { arena.node(23, $1, $3, NOTHING) }
          | expression '/' expression { arena.node(24, $1, $3, NOTHING) }
          | '*' expression %prec UNARY { arena.node(25, $2, NOTHING, NOTHING) }
          | '-' expression %prec UNARY { arena.node(26, $2, NOTHING, NOTHING) }
          | expression '(' ')' { arena.node(27, $1, NOTHING, NOTHING) }
          | expression '(' arguments ')' { arena.node(28, $1, $3, NOTHING) } ;
arguments: expression
         | arguments ',' expression { arena.node(29, $1, $3, NOTHING) } ;
