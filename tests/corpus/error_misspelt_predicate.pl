0.5::neighbour(a,b).
near(X) :- neigbhour(X,_).
query(near(_)).

%% error neigbhour/2 has no facts and no rules
%% error did you mean neighbour/2?
