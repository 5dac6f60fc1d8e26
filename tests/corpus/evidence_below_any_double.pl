% The evidence has a probability of about 1e-400. The odds of `rare` go from 1 to 2^4.
0.5::rare.
2e-100::sign(N) :- between(1,4,N), rare.
1e-100::sign(N) :- between(1,4,N), \+rare.
evidence(sign(N)) :- between(1,4,N).
query(rare).

%% answer rare 0.941176470588
