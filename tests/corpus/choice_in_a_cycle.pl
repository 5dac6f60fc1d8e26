at(a).
0.5::go(X,b); 0.3::go(X,c); 0.2::go(X,a) :- at(X).
at(Y) :- go(_,Y).
query(at(_)).

%% answer at(a) 1
%% answer at(b) 0.65
%% answer at(c) 0.45
