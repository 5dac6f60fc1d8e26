0.5::e(a,a). 0.6::e(a,b). 0.7::e(b,a).
loop(X) :- e(X,X).
pair(X,X) :- e(X,_).
back(X,Y,X) :- e(X,Y), e(Y,X).
query(loop(_)). query(pair(_,_)). query(pair(a,b)). query(back(X,X,_)). query(back(b,_,_)).

%% answer back(a,a,a) 0.5
%% answer back(b,a,b) 0.42
%% answer loop(a) 0.5
%% answer pair(a,a) 0.8
%% answer pair(a,b) 0
%% answer pair(b,b) 0.7
