one(X) :- select_uniform(1,[a,b,c,d],X,_).
two(X,Y) :- select_weighted(1,[1,3,4],[a,b,c],X,Rest), X == b, select_uniform(2,Rest,Y,_).
paired(X) :- select_weighted(3,[(0.2,a),(0.8,b),(0,c)],X,_).
clash :- one(a), one(b).
query(one(_)). query(two(_,_)). query(paired(_)). query(clash).

%% answer one(a) 0.25
%% answer one(b) 0.25
%% answer one(c) 0.25
%% answer one(d) 0.25
%% answer paired(a) 0.2
%% answer paired(b) 0.8
%% answer two(b,a) 0.1875
%% answer two(b,c) 0.1875
