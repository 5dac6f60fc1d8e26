sorted(S,M) :- L = [c,2,a,f(x),c,1.5,2], sort(L,S), msort(L,M).
greatest(N) :- numlist(1,100,L), reverse(L,R), sort(R,S), last(S,N).
missing(A,B,C) :- succ(A,4), plus(B,2,5), plus(1,C,0).
order(O) :- compare(O,1,a).
query(sorted(_,_)). query(greatest(_)). query(missing(_,_,_)). query(order(_)). query(succ(_,0)).

%% answer greatest(100) 1
%% answer missing(3,3,-1) 1
%% answer order('<') 1
%% answer sorted([1.5,2,a,c,f(x)],[1.5,2,2,a,c,c,f(x)]) 1
