% p(a) means one thing where X is unbound at the negation, and another in the recursive call, which binds it.
0.88::loop(b,b). e(a,b).
source(X) :- e(X,_).
p(X) :- \+ loop(X,X), source(X).
p(b) :- source(X), p(X).
query(p(_)).

%% depth 3
%% answer p(a) 0.12
%% answer p(b) 1
