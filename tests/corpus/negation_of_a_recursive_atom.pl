0.5::e(a,b). 0.6::e(b,a). 0.7::e(b,c). 0.2::e(a,c).
node(a). node(b). node(c).
path(X,Y) :- e(X,Y).
path(X,Y) :- path(X,Z), e(Z,Y).
one_way(X,Y) :- path(X,Y), \+path(Y,X).
cut_off(Y) :- node(Y), \+path(a,Y).
query(one_way(a,_)). query(cut_off(_)).

%% answer cut_off(a) 0.7
%% answer cut_off(b) 0.5
%% answer cut_off(c) 0.52
%% answer one_way(a,b) 0.2
%% answer one_way(a,c) 0.48
