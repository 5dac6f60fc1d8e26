% A linear form of the closure must start from the facts of p as well as from its other rules.
0.5::e(a,b). 0.4::p(b,c). 0.3::f(d,c).
p(X,Y) :- e(X,Y).
p(X,Y) :- f(Y,X).
p(X,Y) :- p(X,Z), p(Z,Y).
query(p(a,_)). query(p(_,d)).

%% answer p(a,b) 0.5
%% answer p(a,c) 0.2
%% answer p(a,d) 0.06
%% answer p(b,d) 0.12
%% answer p(c,d) 0.3
