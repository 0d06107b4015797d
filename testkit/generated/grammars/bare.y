/* No actions and no types: the parser gives a forest. */
%start sum list
%%
sum: sum '+' sum | 'n' ;
list: '[' items ']' ;
items: %empty | items 'n' ;
