%%
[ \t\r\n]+ ;
if "If"
else "Else"
while "While"
return "Return"
int "Int"
[a-z_][a-z0-9_]* "Name"
[0-9]+ "Number"
