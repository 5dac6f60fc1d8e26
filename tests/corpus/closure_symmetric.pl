0.9::wire(a,b). 0.4::wire(b,c). 0.3::wire(c,a). 0.6::wire(c,d).
same(X,Y) :- wire(X,Y).
same(X,Y) :- same(Y,X).
same(X,Z) :- same(X,Y), same(Y,Z).
query(same(a,_)).

%% explodes
%% answer same(a,a) 0.93
%% answer same(a,b) 0.912
%% answer same(a,c) 0.552
%% answer same(a,d) 0.3312
