0.5::a.
b :- a.
evidence(b).
query(a).

%% depth 3
%% error --depth gives a lower bound only without evidence
