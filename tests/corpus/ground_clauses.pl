% Clauses without variables, in an order in which each waits for a later one, with a choice across predicates,
% a negation inside the recursion, and a predicate that also has given facts.
lit(3) :- lit(2), \+ lit(9).
0.5::lit(2); 0.25::fuse(blown) :- lit(1).
lit(1) :- lit(0), \+ fuse(spare).
lit(0) :- lit(3).
0.8::lit(0).
0.1::fuse(spare).
query(lit(_)). query(fuse(_)).

%% answer fuse(blown) 0.18
%% answer fuse(spare) 0.1
%% answer lit(0) 0.8
%% answer lit(1) 0.72
%% answer lit(2) 0.36
%% answer lit(3) 0.36
