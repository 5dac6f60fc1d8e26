0.5::rain.
evidence(A) :- member(A,[rian]).
query(rain).

%% error error_request_of_no_atom.pl:2
%% error no atom of a predicate
