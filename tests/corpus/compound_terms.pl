0.9::nat(s(X)) :- nat(X).
nat(z).
query(nat(s(s(s(z))))).

%% answer nat(s(s(s(z)))) 0.729
