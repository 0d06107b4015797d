%%
S: S S S | S S | 'b' ;
