/* Rules with no semicolon, as in yacc: only the colon shows that a name begins the next one. */
%code { use crate::Trace; }
%parse-param {trace: &mut Trace}
%token <&'a str> NAME
%type <usize> rules rule head names
%%
rules: rule | rules rule { $1 + $2 } ;
rule: head names { trace.note(1, @$); $1 * $2 } ;
head: NAME ':' { trace.note(2, @$); $1.len() } ;
names: NAME names { trace.note(3, @2); $1.len() + $2 } | %empty { trace.note(4, @$); 0 } ;
