/* The dangling else, with `?` for `if` and `:` for `else`. It is ambiguous. */
%code { use crate::Trace; }
%parse-param {trace: &mut Trace}
%token <&'a str> NAME
%type <usize> block statement otherwise
%%
block: statement ';' block { $1 + $3 } | %empty { 0 } ;
statement: '?' NAME { trace.note($2.len(), @2) } statement otherwise { trace.note(1, @$); 2 * $4 % 1000 + $5 }
         | NAME { trace.note(2, @$); $1.len() } ;
otherwise: ':' statement { $2 } | %empty { trace.note(3, @$); 0 } ;
