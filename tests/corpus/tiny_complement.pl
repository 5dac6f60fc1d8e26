% The negation of something nearly certain keeps its relative accuracy.
0.875::backup(N) :- between(1,30,N).
safe :- backup(_).
lost :- \+safe.
query(lost).

%% answer lost 8.07793566946e-28
