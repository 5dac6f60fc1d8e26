0.5::near. far.
mid :- near.
one :- far.
mid :- one.
top :- mid.
query(mid). query(top).

%% depth 2
%% answer mid 1
%% answer top 0.5
