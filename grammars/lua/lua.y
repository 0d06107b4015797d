/* Lua 5.4, after section 9 of its reference manual. The actions build the tree of examples/lua.
 *
 * Statements need no separator, so the manual's syntax reads `a = f (g)()` as one statement or as
 * two. Lua always goes on with the call, which is what each `%not-before` says. */

%code {
use crate::ast::*;
use crate::builder::{Builder, long_bracket};
use example_support::Problem;
}
%parse-param { cx: &Builder<'a> }
%define api.error.type {Problem}

%token NAME "name" NUMBER "number" STRING "string"

%left "or"
%left "and"
%left '<' '>' "<=" ">=" "~=" "=="
%left '|'
%left '~'
%left '&'
%left "<<" ">>"
%right ".."
%left '+' '-'
%left '*' '/' "//" '%'
%precedence UNARY
%right '^'

%type <&'a Block<'a>> block
%type <Stat<'a>> stat
%type <Local<'a>> local
%type <Function<'a>> body
%type <&'a Exp<'a>> exp prefix var call table string
%type <Vec<&'a Exp<'a>>> arguments returns
%type <Field<'a>> field
%type <Name<'a>> name

%rule %inline commas(X): separated_nonempty_list(',', X) ;

%%

block   : stat* returns?                          { cx.block($1, $2) } ;
returns : "return" separated_list(',', exp) ';'?  { $2 } ;
stat
  : ';'                                           { Stat::Empty }
  | commas(var) '=' commas(exp)                   { Stat::Assign($1, $3) }
  | call %not-before '('                          { Stat::Call($1) }
  | "::" name "::"                                { Stat::Label($2) }
  | "break"                                       { Stat::Break(@1) }
  | "goto" name                                   { Stat::Goto($2) }
  | "do" block "end"                              { Stat::Do($2) }
  | "while" exp "do" block "end"                  { Stat::While($2, $4) }
  | "repeat" block "until" exp                    { Stat::Repeat($2, $4) }
  | "if" separated_nonempty_list("elseif", exp "then" block) ("else" block)? "end"
                                                  { Stat::If($2, $3) }
  | "for" name '=' exp ',' exp (',' exp)? "do" block "end"
                                                  { Stat::For($2, [$4, $6], $7, $9) }
  | "for" commas(name) "in" commas(exp) "do" block "end"
                                                  { Stat::ForIn($2, $4, $6) }
  | "function" separated_nonempty_list('.', name) (':' name)? body
                                                  { Stat::Function($2, $3, $4) }
  | "local" "function" name body                  { Stat::LocalFunction($3, $4) }
  | "local" commas(local) ('=' commas(exp))?      { Stat::Local($2, $3.unwrap_or_default()) }
  ;
local : name ('<' name '>')?                      { cx.local($1, $2)? } ;
body
  : '(' "..."? ')' block "end"                    { Function::new(Vec::new(), $2.is_some(), $4) }
  | '(' commas(name) (',' "...")? ')' block "end" { Function::new($2, $3.is_some(), $5) }
  ;

exp
  : "nil"                                         { &Exp::Nil }
  | "false"                                       { &Exp::Boolean(false) }
  | "true"                                        { &Exp::Boolean(true) }
  | "..."                                         { cx.exp(Exp::Varargs(@1)) }
  | NUMBER                                        { cx.exp(Exp::Number(cx.name(@1))) }
  | "function" body                               { cx.exp(Exp::Function($2)) }
  | string
  | table
  | prefix %not-before '('
  | ("not" | '#' | '-' | '~') exp %prec UNARY     { cx.exp(Exp::Unary(cx.name($1), $2)) }
  | exp ( "or" | "and" | '<' | '>' | "<=" | ">=" | "~=" | "==" | '|' | '~' | '&' | "<<" | ">>"
        | ".." | '+' | '-' | '*' | '/' | "//" | '%' | '^' ) exp
                                                  { cx.exp(Exp::Binary($1, cx.name($2), $3)) }
  ;
prefix : var | call | '(' exp ')'                 { cx.exp(Exp::Parenthesised($2)) } ;
var
  : name                                          { cx.exp(Exp::Name($1)) }
  | prefix '[' exp ']'                            { cx.exp(Exp::Index($1, $3)) }
  | prefix '.' name                               { cx.exp(Exp::Member($1, $3)) }
  ;
call : prefix ioption(':' name) arguments         { cx.exp(Exp::Call($1, $2, $3)) } ;
arguments
  : delimited('(', separated_list(',', exp), ')')
  | (table | string)                              { vec![$1] }
  ;
table : '{' (separated_nonempty_list(separator, field) separator?)? '}'
                                                  { cx.exp(Exp::Table($2.map_or(Vec::new(), |it| it.0))) } ;
separator : ',' | ';' ;
field
  : '[' exp ']' '=' exp                           { Field::Keyed($2, $5) }
  | name '=' exp                                  { Field::Named($1, $3) }
  | exp                                           { Field::Positional($1) }
  ;
string : STRING                                   { cx.string(@1)? } ;
name   : NAME                                     { cx.name(@1) } ;
