0.5::a.
longer(L) :- a, append(_,[x],L).
query(longer(_)).

%% error error_list_without_an_end.pl:2
%% error append/3 cannot run
