% The message names the whole loop.
0.5::calm :- \+alarm.
0.6::patrol :- calm.
0.7::alarm :- patrol.
query(calm).

%% error a loop through negation has no probability
%% error calm
%% error patrol
%% error alarm
