0.3::wet(lawn). wet(pond). 0.5::watered(lawn). 0.2::watered(pond). 0.6::watered(path).
wet(X) :- watered(X).
query(wet(_)).

%% answer wet(lawn) 0.65
%% answer wet(path) 0.6
%% answer wet(pond) 1
