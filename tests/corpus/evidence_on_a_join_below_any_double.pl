% The evidence is a join of three relations, and its probability is about 1e-400.
0.5::g(1). 0.5::g(2). 0.5::g(3).
i(1). i(2). i(3).
1e-200::x(I,J) :- i(I), i(J).
1e-200::y(J) :- i(J).
h(I) :- x(I,J), y(J).
e :- g(I), h(I).
evidence(e).
query(g(1)).

%% answer g(1) 0.666666666666667
