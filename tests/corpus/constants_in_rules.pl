0.5::e(a,b). 0.6::e(b,c). 0.7::e(c,b).
p(X,Y) :- e(X,Y).
p(a,Y) :- p(X,Y), p(a,X).
to_c(X) :- p(X,c).
tagged(k,X,7) :- to_c(X).
query(tagged(_,_,_)). query(tagged(j,a,7)).

%% answer tagged(j,a,7) 0
%% answer tagged(k,a,7) 0.3
%% answer tagged(k,b,7) 0.6
