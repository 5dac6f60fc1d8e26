:- use_module(library(apply)).
0.7::agrees(ada). 0.4::agrees(ben).
ballot(P,1) :- agrees(P).
ballot(P,0) :- \+ agrees(P).
votes(N) :- maplist(ballot,[ada,ben],Bs), foldl(plus,Bs,0,N).
against(L) :- exclude(agrees,[ada,ben],L), include(agrees,[ada],[_]).
sums(L) :- scanl(plus,[1,2,3],0,L).
nexts(L) :- convlist(plus(1),[1,2],L).
order(A,B,C) :- partition(against_two,[1,2,3],A,B,C).
against_two(X,Order) :- compare(Order,X,2).
query(votes(_)). query(against(_)). query(sums(_)). query(nexts(_)). query(order(_,_,_)).

%% answer against([]) 0.28
%% answer against([ben]) 0.42
%% answer nexts([2,3]) 1
%% answer order([1],[2],[3]) 1
%% answer sums([1,3,6]) 1
%% answer votes(0) 0.18
%% answer votes(1) 0.54
%% answer votes(2) 0.28
