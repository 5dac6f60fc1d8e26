% Unlike X \= c, it does not wait for X.
0.5::e(b). 0.4::e(c).
early :- \+ X = c, e(X).
late :- e(X), \+ X = c.
other(X) :- \+ X = c, e(X).
query(early). query(late). query(other(b)). query(other(c)).

%% note for no value of X
%% answer late 0.5
%% answer other(b) 0.5
