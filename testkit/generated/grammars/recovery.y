/* Recovery on one stack, and inside the fork that an opening bracket starts. */
%code { use alloc::{format, string::String, vec::Vec}; }
%type <Vec<String>> lines
%type <String> line group items
%%
lines: %empty { Vec::new() } | lines line { $1.push($2); $1 } ;
line: 'x' ';' { "x".into() }
    | error ';' { format!("error {:?}", @1.range()) }
    | left group 'l' { format!("left {}", $2) }
    | right group 'r' { format!("right {}", $2) } ;
left: '(' ;
right: '(' ;
group: '[' items ']' { $2 } ;
items: 'x' { "x".into() }
     | error { "?".into() }
     | items ',' 'x' { $1 + "x" } ;
