0.5::up; 0.5::down.
both :- up, down.
evidence(both).
query(up).

%% error this evidence holds in no world: both is true
