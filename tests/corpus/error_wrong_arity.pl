0.5::edge(a,b).
query(edge(_)).

%% error edge/1 has no facts and no rules
%% error edge/2
