% Tosses a coin until it shows heads. The worlds have no end, so only sampling can answer.
%
%     maybelog sample examples/tasks/until_heads.pl -n 10 --seed 1
0.5::heads(N).
first_heads(N,N) :- heads(N).
first_heads(N,First) :- \+heads(N), M is N+1, first_heads(M,First).

tosses(N) :- first_heads(1,N).
query(tosses(_)).
