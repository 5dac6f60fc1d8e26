0.5::item(box(red,1)). 0.6::item(box(blue,2)). 0.7::item(bag).
colour(C) :- item(I), I = box(C,_).
alias(Y) :- X = Y, item(X), X \= bag.
clash :- item(I), f(I,a) = f(bag,b).
query(colour(_)). query(alias(_)). query(clash).

%% answer alias(box(blue,2)) 0.6
%% answer alias(box(red,1)) 0.5
%% answer clash 0
%% answer colour(blue) 0.6
%% answer colour(red) 0.5
