/* A flex file with trailing context, a stack of start states and `yymore`. */
%code { use alloc::vec::Vec; }
%token <&'a str> NUMBER STRING
%type <Vec<&'a str>> texts
%%
texts: %empty { Vec::new() }
     | texts NUMBER { $1.push($2); $1 }
     | texts STRING { $1.push($2); $1 }
     | texts ".." ;
