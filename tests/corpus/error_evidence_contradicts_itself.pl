% The observation of `spare` has no part in it, and is not listed.
0.5::door. 0.5::spare.
draught :- door.
evidence(door).
evidence(spare).
evidence(\+draught).
query(spare).

%% error this evidence contradicts itself: door is true (
%% error .pl:4), draught is false (
