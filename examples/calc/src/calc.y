%code { use crate::syntax::{Expr, Id, Program, Statement}; }
%define api.token.type {crate::syntax::Token<'a>}
%parse-param {program: &mut Program<'a>}

%token <f64> Number
%token <&'a str> Name
%type <Id> expr

%left '+' '-'
%left '*' '/'
%precedence NEGATE
%right '^'
%%
lines: line | lines '\n' line | lines ';' line ;

line: %empty
    | Name '=' expr          { program.statements.push(Statement::Assign($Name, $expr)) }
    | expr                   { program.statements.push(Statement::Print($expr)) }
    | error ;

expr: Number                 { program.add(Expr::Number($1)) }
    | Name                   { program.add(Expr::Variable($1, @1)) }
    | '(' expr ')'           { $2 }
    | '-' expr %prec NEGATE  { program.add(Expr::Negate($2)) }
    | expr '+' expr          { program.add(Expr::Add($1, $3)) }
    | expr '-' expr          { program.add(Expr::Subtract($1, $3)) }
    | expr '*' expr          { program.add(Expr::Multiply($1, $3)) }
    | expr '/' expr          { program.add(Expr::Divide($1, $3)) }
    | expr '^' expr          { program.add(Expr::Power($1, $3)) } ;
