0.5::a(1). 0.5::a(2).
any :- a(X), memberchk(X,[1,2]).
value(K,V) :- member(K,[j,k,l]), memberchk(K-V,[j-0,k-1,k-3]).
none :- \+ memberchk(l-_,[j-0]).
query(any). query(value(_,_)). query(value(k,3)). query(none).

%% answer any 0.75
%% answer none 1
%% answer value(j,0) 1
%% answer value(k,1) 1
%% answer value(k,3) 1
