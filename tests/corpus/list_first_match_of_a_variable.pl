0.5::a(1). 0.5::a(2).
first :- memberchk(X,[1,2]), a(X).
pattern(V) :- P = k-V, memberchk(P,[j-0,k-1,k-2]).
query(first). query(pattern(_)).

%% answer first 0.5
%% answer pattern(1) 1
