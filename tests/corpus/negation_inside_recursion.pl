0.9::e(1,2). 0.8::e(2,3). 0.7::e(3,2). 0.3::e(1,3). 0.4::fault(2).
closed(X) :- fault(X).
reach(1).
reach(Y) :- reach(X), e(X,Y), \+closed(Y).
query(reach(_)).

%% answer reach(1) 1
%% answer reach(2) 0.5526
%% answer reach(3) 0.6024
