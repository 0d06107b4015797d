/* What actions see of a repair. A `Mark` has no default, so no repair inserts one. */
%code {
use alloc::{format, string::String, vec::Vec};

/// A token's value.
pub struct Mark;

impl onetree_runtime::FromText<'_> for Mark {
    fn from_text(_: &str) -> Option<Self> {
        Some(Self)
    }
}
}
%define api.error.type {&'static str}
%token <Mark> MARK "!"
%token <u8> NUMBER
%type <Vec<String>> items
%type <String> item
%%
items: item* ;
item: '(' NUMBER ')'         { format!("{}{}", $2, if @2.is_empty() { "?" } else { "" }) }
    | '[' "!" "!" ']'        { "marks".into() }
    | '<' NUMBER '>'         { format!("{}", 6u8.checked_div($2).ok_or("zero")?) } ;
