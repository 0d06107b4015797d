/* A weight on a rule of `cast`, though the readings merge at `term`; and the nearest `if`. */
%code { use alloc::{borrow::ToOwned, format, string::String}; }
%type <String> statement term cast call atom
%%
statement: term
    | 'i' statement %not-before 'e' { format!("if({})", $2) }
    | 'i' statement 'e' statement { format!("if({}, {})", $2, $4) }
    ;
term: cast | call ;
cast: '(' 'n' ')' term %weight 1 { format!("cast({})", $4) } ;
call: atom | call '(' term ')' { format!("call({}, {})", $1, $3) } ;
atom: 'n' { "n".to_owned() } | '(' term ')' { $2 } ;
