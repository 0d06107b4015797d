/* Lifetimes, parameters, named references, places, mid-rule actions and actions that fail. */
%code {
use alloc::{format, string::String, vec, vec::Vec};
use onetree_runtime::Span;

/// A value that cannot be copied.
#[derive(Debug, PartialEq)]
pub struct Binding<'a>(pub &'a str, pub u8);
}
%define api.error.type {String}
%parse-param {text: &'a str} {spans: &mut Vec<Span>} {limit: u8}
%token <&'a str> NAME
%token <u8> NUMBER
%type <Vec<Binding<'a>>> bindings
%type <Binding<'a>> binding
%type <u8> value
%%
bindings: binding { vec![$1] }
        | bindings[earlier] ',' { $earlier.reverse() } binding { $$ = $earlier; $$.push($binding); } ;
binding: blank NAME blank '=' <usize>{ $NAME.len() }[width] value blank {
           spans.extend([@$, @1, @NAME, @3, $4, @value, @7]);
           assert_eq!((&text[@NAME.range()], $width), ($NAME, $NAME.len()));
           if $value > *limit {
               return Err(format!("{} is too
large", $value));
           }
           Binding($NAME, $value)
         } ;
value: NUMBER
     | value '+' NUMBER { $1.checked_add($3).ok_or("overflow")? } ;
blank: %empty ;
