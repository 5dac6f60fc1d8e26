reach(0).
0.5::reach(M) :- reach(N), N < 4, M is N+1.
0.25::reach(M) :- reach(N), N < 3, M is N+2.
query(reach(4)).

%% answer reach(4) 0.2294921875
