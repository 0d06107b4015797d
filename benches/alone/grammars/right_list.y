/* The whole list is on the stack before its first reduction. */
%%
list: 'x' list | %empty ;
