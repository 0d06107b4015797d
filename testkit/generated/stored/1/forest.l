%%
^#[^\n]*  ;
\b[a-z]+   "NAME"
[0-9]+     "NUMBER"
\s+        ;
