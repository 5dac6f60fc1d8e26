0.8::bird(tweety). 0.3::penguin(tweety). 0.1::flies(tweety).
0.9::flies(X) :- bird(X).
\+flies(X) :- penguin(X).
0.2::\+flies(tweety).
nests_high(X) :- flies(X).
query(nests_high(tweety)).

%% answer nests_high(tweety) 0.41888
