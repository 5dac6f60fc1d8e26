hot(oven). full(bin).
0.5::chore :- hot(X) ; full(Y).
query(chore).

%% error only some branches of this ';' bind the variable
