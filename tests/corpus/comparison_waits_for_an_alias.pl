% X is bound only through Term, after the last goal that names it.
0.4::coin.
p :- X == a, nonvar(b), Term =.. [g,X], Term = g(a), coin.
query(p).

%% answer p 0.4
