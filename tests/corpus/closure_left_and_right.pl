% Three spellings of one closure.
0.5::e(1,2). 0.6::e(2,3). 0.7::e(3,1). 0.8::e(3,4). 0.1::e(1,4).
left(X,Y) :- e(X,Y).
left(X,Y) :- left(X,Z), e(Z,Y).
right(X,Y) :- e(X,Y).
right(X,Y) :- e(X,Z), right(Z,Y).
both(X,Y) :- e(X,Y).
both(X,Y) :- both(X,Z), both(Z,Y).
query(left(_,4)). query(right(1,_)). query(both(X,X)). query(both(2,4)).

%% explodes
%% answer both(1,1) 0.21
%% answer both(2,2) 0.21
%% answer both(2,4) 0.4884
%% answer both(3,3) 0.21
%% answer left(1,4) 0.316
%% answer left(2,4) 0.4884
%% answer left(3,4) 0.814
%% answer right(1,1) 0.21
%% answer right(1,2) 0.5
%% answer right(1,3) 0.3
%% answer right(1,4) 0.316
