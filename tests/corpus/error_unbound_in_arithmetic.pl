0.5::price(3).
total(T) :- price(P), T is P*Count.
query(total(_)).

%% error error_unbound_in_arithmetic.pl:2
%% error variable Count
