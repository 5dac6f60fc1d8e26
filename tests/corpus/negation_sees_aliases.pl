% The call passes no value, but B is the same variable as A, which has one by the time of the negation.
0.3::taken(2). seat(1). seat(2).
pair(A,B) :- A = 1, \+taken(B), seat(B).
twins :- pair(X,X).
query(twins).

%% answer twins 1
