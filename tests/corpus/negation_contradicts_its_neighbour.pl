0.4::a. 0.9::b.
never :- ((a, \+a), b).
always :- a ; \+a.
query(never). query(always).

%% answer always 1
%% answer never 0
