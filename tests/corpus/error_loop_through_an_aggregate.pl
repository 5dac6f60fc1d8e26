0.5::p(1).
p(N) :- aggregate_all(count,p(_),N).
query(p(_)).

%% error error_loop_through_an_aggregate.pl:2
%% error a loop through an aggregate
