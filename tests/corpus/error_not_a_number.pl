0.5::age(ann,old).
adult(X) :- age(X,A), A >= 18.
query(adult(_)).

%% error old is not a number
