%%
[0-9]+ "NUMBER"
\s+ ;
