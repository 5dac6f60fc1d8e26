0.5::a.
b :- a, !.
query(b).

%% error the cut (!) needs real Prolog
