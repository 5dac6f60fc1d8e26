0.7::n(1).
term(N+1) :- n(N).
number_of(M) :- term(T), T = A+B, M is A+B.
query(term(2)). query(number_of(_)).

%% answer number_of(2) 0.7
%% answer term(2) 0
