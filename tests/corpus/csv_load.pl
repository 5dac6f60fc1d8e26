% Every column is an argument, and the file is looked for beside the program.
:- use_module(library(db)).
:- csv_load('included/roads.csv', road).
P::road(X,Y) :- road(X,Y,P).
far(Z) :- road(a,Y), road(Y,Z).
query(far(_)).

%% answer far('c, d') 0.2
