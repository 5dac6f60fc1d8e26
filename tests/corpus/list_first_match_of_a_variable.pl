0.5::a(1). 0.5::a(2).
first :- memberchk(X,[1,2]), a(X).
query(first).

%% note gives it the first element
%% answer first 0.5
