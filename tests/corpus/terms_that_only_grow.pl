% Each call asks about a larger term than the last, but the answers are few.
0.5::holds(and(and(a,b),c)).
holds(A) :- holds(and(A,_)).
holds(B) :- holds(and(_,B)).
query(holds(b)). query(holds(d)).

%% answer holds(b) 0.5
%% answer holds(d) 0
