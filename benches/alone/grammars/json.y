%code { use crate::{Arena, Id, NOTHING, leaf}; }
%define api.token.type {crate::JsonToken}
%define api.value.type {Id}
%parse-param {arena: &mut Arena}
%token String Number True False Null
%%
value: object
     | array
     | String { arena.node(1, leaf($1.start()), NOTHING, NOTHING) }
     | Number { arena.node(2, leaf($1.start()), NOTHING, NOTHING) }
     | True { arena.node(3, leaf($1.start()), NOTHING, NOTHING) }
     | False { arena.node(4, leaf($1.start()), NOTHING, NOTHING) }
     | Null { arena.node(5, leaf($1.start()), NOTHING, NOTHING) } ;
object: '{' '}' { arena.node(6, NOTHING, NOTHING, NOTHING) }
      | '{' members '}' { arena.node(7, $2, NOTHING, NOTHING) } ;
members: pair
       | members ',' pair { arena.node(8, $1, $3, NOTHING) } ;
pair: String ':' value { arena.node(9, leaf($1.start()), $3, NOTHING) } ;
array: '[' ']' { arena.node(10, NOTHING, NOTHING, NOTHING) }
     | '[' elements ']' { arena.node(11, $2, NOTHING, NOTHING) } ;
elements: value
        | elements ',' value { arena.node(12, $1, $3, NOTHING) } ;
