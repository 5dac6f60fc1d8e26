% With a coin on the recursive rule, each way to bracket a path is a derivation of its own.
e(1,2). e(2,3). e(3,4).
p(X,Y) :- e(X,Y).
0.5::p(X,Y) :- p(X,Z), p(Z,Y).
query(p(1,_)).

%% answer p(1,2) 1
%% answer p(1,3) 0.5
%% answer p(1,4) 0.4375
