0.5::n(0).
inverse(Y) :- n(X), Y is 1/X.
query(inverse(_)).

%% error error_division_by_zero.pl:2
%% error zero
