% One round of the paper's first running example gives the edges alone.
0.4::e(a,b). 0.9::e(b,c). 0.5::e(a,c). 0.2::e(c,b).
p(X,Y) :- e(X,Y).
p(X,Y) :- p(X,Z), p(Z,Y).
query(p(a,_)). query(p(b,b)).

%% depth 1
%% answer p(a,b) 0.4
%% answer p(a,c) 0.5
%% answer p(b,b) 0
