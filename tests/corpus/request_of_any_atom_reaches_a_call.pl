% Only the query on any atom reaches the rule, whose goal is known only once it runs.
0.4::edge(a,a).
loop :- Goal = edge(X,X), Goal.
query(Atom) :- Atom = loop.

%% answer loop 0.4
