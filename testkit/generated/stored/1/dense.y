/* A lexer with states, typed actions, a rank, a merge, a predicate, an alarm and recovery. */
%code {
use alloc::{format, string::String, vec::Vec};

fn either(one: String, other: String, _: &str) -> String {
    format!("<{one}|{other}>")
}
}
%parse-param {reserved: &str}
%define api.error.type {&'static str}
%token <&'a str> NAME
%token <u32> NUMBER
%type <Vec<String>> lines
%type <String> line sum term
%start lines sum
%%
lines: %empty { Vec::new() } | lines line ';' { $1.push($2); $1 } ;
line: sum %dprec 1
    | NAME '*' NAME %dprec 2 { format!("pointer {}", $3) }
    | "let" NAME %?{ *$2 != reserved } '=' sum[value] { format!("let {} {}", $2, $value) }
    | '?' choice { "choice".into() }
    | error { format!("error {:?}", @1.range()) } ;
sum: sum '+' sum %merge <either> { format!("({}+{})", $1, $3) } | term ;
term: NAME { $1.into() }
    | NUMBER { if $1 == 13 { return Err("unlucky") } format!("#{}", $1) }
    | term '*' NAME { format!("{}*{}", $1, $3) } ;
choice: choice '|' choice | NAME ;
