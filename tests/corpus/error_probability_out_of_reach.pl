% Refused although no query reaches it.
0.5::a.
35::b.
query(a).

%% error the probability 35 is not between 0 and 1
%% error for 35%, write 0.35
