0.5::e(a,b). 0.4::e(b,c).
p(X,Y) :- e(X,Y).
p(X,Y) :- e(X,Z), p(Z,Y).
source(X) :- e(X,_).

%% all
%% answer p(a,b) 0.5
%% answer p(a,c) 0.2
%% answer p(b,c) 0.4
%% answer source(a) 0.5
%% answer source(b) 0.4
