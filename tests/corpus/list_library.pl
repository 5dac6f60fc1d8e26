:- use_module(library(lists)).
0.5::word([c,a,t]).
letter(X) :- word(W), member(X,W).
size(N) :- word(W), length(W,N).
prefix(P) :- word(W), append(P,[_|_],W).
mirror(R) :- word(W), reverse(W,R).
rest(R) :- word(W), select(a,W,R).
second(X) :- word(W), nth1(2,W,X).
total(S) :- sum_list([1,2,3],S).
query(letter(_)). query(size(_)). query(prefix(_)). query(mirror(_)).
query(rest(_)). query(second(_)). query(total(_)).

%% answer letter(a) 0.5
%% answer letter(c) 0.5
%% answer letter(t) 0.5
%% answer mirror([t,a,c]) 0.5
%% answer prefix([]) 0.5
%% answer prefix([c,a]) 0.5
%% answer prefix([c]) 0.5
%% answer rest([c,t]) 0.5
%% answer second(a) 0.5
%% answer size(3) 0.5
%% answer total(6) 1
