:- consult('included/roads.pl').
trip(X,Z) :- road(X,Y), road(Y,Z).
query(trip(_,_)).

%% answer trip(a,c) 0.2
