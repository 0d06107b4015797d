%%
a "a"
b "b"
c "c"
\s+ ;
