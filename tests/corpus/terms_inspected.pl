0.5::colour(red).
kind(X,open) :- var(X).
kind(X,partial) :- nonvar(X), \+ ground(X).
kind(X,whole) :- ground(X).
kinds(A,B,C) :- kind(X,A), kind(f(X),B), colour(X), kind(f(X),C).
query(kinds(_,_,_)).

%% answer kinds(open,partial,whole) 0.5
