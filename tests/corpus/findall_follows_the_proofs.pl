p(X) :- member(X,[c,a,a]).
0.5::p(b).
p(X) :- X = z.
link(2,1). link(1,3). link(3,2).
reach(X,Y) :- link(X,Y).
reach(X,Z) :- reach(X,Y), link(Y,Z).
proofs(L) :- findall(X,p(X),L).
answers(L) :- all(X,(p(X), X \= b),L).
branches(L) :- findall(X-Y,(member(X,[1,2]), (Y = l ; Y = r)),L).
cycle(L) :- findall(Y,reach(1,Y),L).
none :- all(X,(p(X), X = y),_).
query(proofs(_)). query(answers(_)). query(branches(_)). query(cycle(_)). query(none).

%% answer answers([c,a,z]) 1
%% answer branches([1-l,1-r,2-l,2-r]) 1
%% answer cycle([1,2,3]) 1
%% answer none 0
%% answer proofs([c,a,a,b,z]) 0.5
%% answer proofs([c,a,a,z]) 0.5
