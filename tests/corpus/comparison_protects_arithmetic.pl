% Whatever order the joins take, no division by zero happens.
0.5::n(0). 0.4::n(2).
inverse(Y) :- n(X), X =\= 0, Y is 1/X.
query(inverse(_)).

%% answer inverse(0.5) 0.4
