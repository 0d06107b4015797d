/* The values of suffixes, groups, parameterised and inline rules, and soft keywords. */
%code {
use alloc::{format, string::String, vec::Vec};
use onetree_runtime::Span;

/// Names, each with a value.
pub type Table<'a, T> = alloc::collections::BTreeMap<&'a str, T>;
}
%parse-param {text: &'a str} {log: &mut Vec<String>}
%token <&'a str> NAME
%token <i32> NUMBER
%token WORD
%soft NAME "list" "sum"
%soft WORD "words"
%left '+' '-'
%left '*'
%start show numbers
%type <String> show
%type <Vec<i32>> numbers
%type <i32> sum
%type <()> checked

%rule table(X) <Table<'a, X>>: '{' separated_list(',', NAME '=' X) '}' { $2.into_iter().collect() } ;
%rule both(X, Y): X '&' Y ;
%rule %inline sign <i32>: %empty { log.push(format!("{:?}", @$.range())); 1 }
                        | '~' NUMBER? '~' { log.push(format!("{:?}", @$.range())); $$ = -$2.unwrap_or(1); } ;
%%
show: "list" NUMBER* NAME+ ';'?                 { format!("{:?}", ($2, $NAME, $4.map(Span::range))) }
    | "pairs" (NAME ':' NUMBER (',' NUMBER)*)*  { format!("{:?}", $2) }
    | "table" table(both(NUMBER, NAME?))        { format!("{:?}", $table) }
    | "sum" sum                                 { format!("{}", $2) }
    | "words" (WORD | '?' '?')+ WORD '.'        { format!("{:?}", (Vec::from_iter($2.iter().map(|it| &text[it.range()])), &text[$3.range()])) }
    | "choice" (NUMBER | NAME { $1.len() as i32 })* delimited('(', ioption(NAME), ')') { format!("{:?}", ($2, $3)) }
    | "signed" NAME { log.push(format!("{}", $2)) } sign sign[second] NUMBER
                                                { format!("{:?}", ($4, $second, $6, @4.range())) }
    | "unused" (NUMBER | NAME | checked)*       { String::new() }
    ;
sum: NUMBER
   | sum ('+' { 1 } | '-' { -1 })<i32> sum      { $1 + $2 * $3 }
   | sum '*' sum                                { $1 * $3 }
   ;
checked: '!' NUMBER | sum_of_two '!' ;
sum_of_two: '+' NUMBER NUMBER ;
numbers: NUMBER* ;
