% mid has trees of heights 1 and 3. Under top, only the first fits in 3.
0.5::near. 0.4::far.
mid :- near.
one :- far.
two :- one.
mid :- two.
top :- mid.
query(mid). query(top).

%% depth 3
%% answer mid 0.7
%% answer top 0.5
