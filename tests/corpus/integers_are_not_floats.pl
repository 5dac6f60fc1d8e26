0.5::n(2). 0.25::n(2.0).
integer_two :- n(2).
equal :- n(X), X =:= 2.
identical :- n(X), X == 2.0.
computed :- X is 4/2, n(X).
query(integer_two). query(equal). query(identical). query(computed).

%% answer computed 0.25
%% answer equal 0.625
%% answer identical 0.25
%% answer integer_two 0.5
