/* Names and literals that are no Rust identifiers, or that clash. */
%parse-param {input: u8}
%token type Plus a.b a-b Self None
%start text all.of-it
%type <u8> text all.of-it
%%
text: type Plus '+' a.b a-b Self None { *input } ;
all.of-it: "*/" "\"" '\\' "é{}" "1st" { *input + 1 } ;
