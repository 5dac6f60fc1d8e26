% The paper's first running example. Its lineage for p(a,b) is e(a,b) or e(a,c) and e(c,b).
0.4::e(a,b). 0.9::e(b,c). 0.5::e(a,c). 0.2::e(c,b).
p(X,Y) :- e(X,Y).
p(X,Y) :- p(X,Z), p(Z,Y).
query(p(_,_)).

%% answer p(a,b) 0.46
%% answer p(a,c) 0.68
%% answer p(b,b) 0.18
%% answer p(b,c) 0.9
%% answer p(c,b) 0.2
%% answer p(c,c) 0.18
