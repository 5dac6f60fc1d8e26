0.5::open.
enters(Guest) :- open.
query(enters(_)).

%% error error_unbound_in_the_head.pl:2
%% error variable Guest
