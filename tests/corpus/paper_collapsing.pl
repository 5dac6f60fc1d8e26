% The paper's second running example, with enough trees for t(a) to collapse at the default threshold.
0.1::q(a,b1). 0.1::q(a,b2). 0.1::q(a,b3). 0.1::q(a,b4). 0.1::q(a,b5). 0.1::q(a,b6).
0.2::q(a,b7). 0.2::q(a,b8). 0.2::q(a,b9). 0.2::q(a,b10). 0.2::q(a,b11).
0.75::s(a,b1).
r(X,Y) :- q(X,Y).
t(X) :- r(X,Y).
r(X,Y) :- t(X), s(X,Y).
query(t(a)). query(r(a,b1)). query(r(a,b7)).

%% answer r(a,b1) 0.64439305984
%% answer r(a,b7) 0.2
%% answer t(a) 0.82585741312
