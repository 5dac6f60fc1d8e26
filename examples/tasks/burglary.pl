% What most likely happened? Both neighbours have called about the alarm.
%
%     maybelog mpe examples/tasks/burglary.pl       the most probable world
%     maybelog map examples/tasks/burglary.pl       the most probable causes, with all else summed out
%     maybelog sample examples/tasks/burglary.pl -n 5
0.01::burglary.
0.02::earthquake.
0.95::alarm :- burglary.
0.3::alarm :- earthquake.

neighbour(ann). neighbour(bob).
0.8::calls(N) :- neighbour(N), alarm.
0.05::calls(N) :- neighbour(N), \+alarm.

evidence(calls(ann)).
evidence(calls(bob)).

query(burglary).
query(earthquake).
