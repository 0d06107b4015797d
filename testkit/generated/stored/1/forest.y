/* No actions, so its parser gives a forest. */
%token NAME NUMBER
%%
sum: sum '+' sum | NAME | NUMBER ;
