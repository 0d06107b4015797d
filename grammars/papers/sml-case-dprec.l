%%
[A-Za-z][A-Za-z0-9_']* "VID"
\s+ ;
