0.2::in(a). 0.7::in(c).
0.5::next(a,b). 0.6::next(b,c). 0.9::next(c,a).
on(X) :- in(X).
on(Y) :- on(X), next(X,Y).
all :- on(a), on(b), on(c).
query(on(_)). query(all).

%% answer all 0.34
%% answer on(a) 0.704
%% answer on(b) 0.352
%% answer on(c) 0.718
