:- use_module(library(lists)).
0.5::e(a,b). 0.6::e(b,a). 0.7::e(b,c). 0.2::e(a,c).
walk(X,X,_).
walk(X,Z,Seen) :- e(X,Y), \+member(Y,Seen), walk(Y,Z,[Y|Seen]).
query(walk(a,c,[a])).

%% answer walk(a,c,[a]) 0.48
