0.5::a(1). 0.5::a(2).
p([X]) :- a(X).
evidence(a(1),false).
query(\+p(_)).

%% answer \+p([1]) 1
%% answer \+p([2]) 0.5
