% a(X) implies num(X), but only num(X) keeps foo from the comparison.
b(foo). b(5).
0.5::t(4). 0.5::t(5). 0.5::t(6). 0.5::t(7). 0.5::c(8).
a(X) :- t(X).    a(X) :- c(X).
num(X) :- a(X).  num(X) :- c(X).
p(X) :- b(X), num(X), X > 3, a(X).
query(p(X)).

%% answer p(5) 0.5
