0.9::step(0,1). 0.8::step(1,2). 0.7::step(2,0). 0.6::step(2,3).
even(0).
odd(Y) :- even(X), step(X,Y).
even(Y) :- odd(X), step(X,Y).
query(even(_)). query(odd(3)).

%% answer even(0) 1
%% answer even(1) 0.504
%% answer even(2) 0.72
%% answer even(3) 0.3024
%% answer odd(3) 0.432
