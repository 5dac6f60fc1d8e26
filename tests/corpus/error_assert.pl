0.5::a.
b :- a, assertz(c).
query(b).

%% error assertz/1 needs real Prolog
