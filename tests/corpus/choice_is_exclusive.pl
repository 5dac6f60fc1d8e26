0.2::sky(clear); 0.5::sky(cloudy); 0.1::sky(storm).
two :- sky(X), sky(Y), X \= Y.
some :- sky(_).
none :- \+sky(_).
not_clear :- \+sky(clear).
query(two). query(some). query(none). query(not_clear).

%% answer none 0.2
%% answer not_clear 0.8
%% answer some 0.8
%% answer two 0
