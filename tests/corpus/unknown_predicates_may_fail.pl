:- unknown(fail).
0.5::a.
b :- a, \+missing.
c :- missing(_).
query(b). query(c).

%% answer b 0.5
%% answer c 0
