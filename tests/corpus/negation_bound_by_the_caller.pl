% One rule, two meanings: X is bound in the first call and not in the second.
seat(1). seat(2). 0.3::taken(1). 0.6::taken(2).
free(X) :- \+taken(X), seat(X).
first :- free(1).
any :- free(_).
query(first). query(any).

%% answer any 0.28
%% answer first 0.7
