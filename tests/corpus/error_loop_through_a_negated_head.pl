0.5::lit.
\+lit :- lit.
query(lit).

%% error a loop through negation
