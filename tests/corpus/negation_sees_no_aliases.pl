% The call passes no value, so B is unbound at the negation, although A gets the value that B must equal.
0.3::taken(2). seat(1). seat(2).
pair(A,B) :- A = 1, \+taken(B), seat(B).
twins :- pair(X,X).
query(twins).

%% answer twins 0.7
%% note the variable B is not bound yet
