% Only the query says how far time runs.
0.5::on(0).
0.9::on(T) :- T > 0, S is T-1, on(S).
0.2::on(T) :- T > 0, S is T-1, \+on(S).
query(on(T)) :- between(0,3,T).

%% answer on(0) 0.5
%% answer on(1) 0.55
%% answer on(2) 0.585
%% answer on(3) 0.6095
