% The predicate depends on an aggregate over itself, but no call does.
0.5::child(a,b). child(a,c). 0.5::child(c,d).
size(N,S) :- aggregate_all(sum(T),(child(N,C), size(C,T)),Below), S is Below+1.
evidence(child(a,b)).
query(size(a,_)).

%% answer size(a,3) 0.5
%% answer size(a,4) 0.5
