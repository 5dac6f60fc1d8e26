0.5::a.
b :- a.
c :- \+b.
query(c).

%% depth 3
%% error --depth gives a lower bound only without negation
