%%
[a-z]+ "NAME"
\s+ ;
