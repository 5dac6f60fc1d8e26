e(a). e(b).
0.5::p :- subquery(e(_),_).
query(p).

%% answer p 0.75
