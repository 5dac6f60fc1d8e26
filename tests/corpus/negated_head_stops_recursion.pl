e(1,2). e(2,3). 0.4::wall(2).
reach(1).
reach(Y) :- reach(X), e(X,Y).
\+reach(X) :- wall(X).
query(reach(3)).

%% answer reach(3) 0.6
