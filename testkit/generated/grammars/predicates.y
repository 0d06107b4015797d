/* Predicates that prune a branch by what earlier actions recorded. */
%code { use alloc::vec::Vec; }
%parse-param {types: &mut Vec<&'a str>} {seen: &mut Vec<&'static str>}
%token <&'a str> NAME
%%
items: %empty | items item ';' ;
item: '!' NAME { types.push($2) }
    | NAME %?{ types.contains($1) } '*' NAME { seen.push("pointer") }
    | NAME '*' NAME %?{ !types.contains($1) && @1.end() <= @3.start() } { seen.push("product") }
    | '#' NAME %?{ false } ;
