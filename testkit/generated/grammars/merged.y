/* A merge function, which needs `Clone` of the types under it and of no others. */
%code {
use alloc::{format, string::String};

/// A value that cannot be copied.
#[derive(Debug)]
pub struct Whole(pub String);

fn either(one: String, other: String, actions: &mut usize) -> String {
    *actions += 100;
    format!("<{one}|{other}>")
}
}
%parse-param {actions: &mut usize}
%token <char> 'a' 'b' 'c' 'd'
%type <Whole> top
%type <String> sum
%type <char> letter
%%
top: sum { Whole($1) } ;
sum: sum '+' sum %merge <either> { *actions += 1; format!("({}+{})", $1, $3) }
   | letter { *actions += 1; $1.into() } ;
letter: 'a' | 'b' | 'c' | 'd' ;
