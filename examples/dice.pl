% Arithmetic, and choices that exist only when asked for: there is a die for every number N.
1/6::die(N,1); 1/6::die(N,2); 1/6::die(N,3); 1/6::die(N,4); 1/6::die(N,5); 1/6::die(N,6).

% The first N dice add up to Sum.
total(0,0).
total(N,Sum) :- N > 0, M is N-1, total(M,Before), die(N,Eyes), Sum is Before+Eyes.

% The first six comes at throw N.
first_six(N) :- die(N,6), \+ (M is N-1, between(1,M,Earlier), die(Earlier,6)).

query(total(3,Sum)) :- between(9,12,Sum).
query(first_six(N)) :- between(1,3,N).

%% answer first_six(1) 0.166666666667
%% answer first_six(2) 0.138888888889
%% answer first_six(3) 0.115740740741
%% answer total(3,10) 0.125
%% answer total(3,11) 0.125
%% answer total(3,12) 0.115740740741
%% answer total(3,9) 0.115740740741
