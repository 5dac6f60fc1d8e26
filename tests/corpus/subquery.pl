0.2::flu. 0.9::fever :- flu. 0.1::fever :- \+ flu. 0.5::cold(1). 0.25::cold(2).
P::coin(P).
diagnosed :- subquery(flu,P,[fever]), coin(P).
prior(X,P) :- subquery(cold(X),P).
never(P) :- subquery(cold(3),P).
evidence(cold(1)).
query(diagnosed). query(prior(_,_)). query(never(_)).

%% answer diagnosed 0.6923076923076923
%% answer never(0.0) 1
%% answer prior(1,0.5) 1
%% answer prior(2,0.25) 1
