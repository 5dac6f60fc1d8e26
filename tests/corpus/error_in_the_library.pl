0.5::prices([1,two]).
total(T) :- prices(L), sum_list(L,T).
query(total(_)).

%% error error_in_the_library.pl:2
%% error in sum_list/2: two is not a number
