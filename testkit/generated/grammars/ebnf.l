%%
[a-z]+ "NAME"
[A-Z]+ "WORD"
[0-9]+ "NUMBER"
\s+ ;
