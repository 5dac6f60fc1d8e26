0.5::sale(n,1,3). 0.4::sale(n,2,3). sale(n,3,1). sale(s,4,7). sale(s,4,7).
shop(n). shop(s). shop(w).
count(S,N) :- shop(S), aggregate_all(count,sale(S,_,_),N).
sum(T) :- aggregate_all(sum(2*V),sale(n,_,V),T).
max(S,M) :- shop(S), aggregate_all(max(V),sale(S,_,V),M).
min(M) :- aggregate_all(min(I),sale(_,I,_),M).
set(L) :- aggregate_all(set(V),sale(n,_,V),L).
bag(L) :- aggregate_all(bag(V),(sale(n,_,V), V > 1),L).
query(count(_,_)). query(sum(_)). query(max(_,_)). query(min(_)). query(set(_)). query(bag(_)).

%% answer bag([]) 0.3
%% answer bag([3]) 0.5
%% answer bag([3,3]) 0.2
%% answer count(n,1) 0.3
%% answer count(n,2) 0.5
%% answer count(n,3) 0.2
%% answer count(s,1) 1
%% answer count(w,0) 1
%% answer max(n,1) 0.3
%% answer max(n,3) 0.7
%% answer max(s,7) 1
%% answer min(1) 0.5
%% answer min(2) 0.2
%% answer min(3) 0.3
%% answer set([1]) 0.3
%% answer set([1,3]) 0.7
%% answer sum(2) 0.3
%% answer sum(8) 0.5
%% answer sum(14) 0.2
