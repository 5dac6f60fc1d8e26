0.5::biased.
0.9::heads(N) :- between(1,5,N), biased.
0.5::heads(N) :- between(1,5,N), \+biased.
seen(1,true). seen(2,true). seen(3,false).
evidence(heads(N),Truth) :- seen(N,Truth).
query(biased). query(heads(4)).

%% answer biased 0.393203883495
%% answer heads(4) 0.657281553398
