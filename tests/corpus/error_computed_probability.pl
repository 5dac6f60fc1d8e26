score(ann,1.25).
P::passes(X) :- score(X,P).
query(passes(_)).

%% error the probability 1.25 is not between 0 and 1
