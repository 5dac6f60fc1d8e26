0.5::a. name(b).
c :- a, name(G), call(G).
query(c).

%% error error_unknown_goal_is_called.pl:2
%% error b/0, which has no facts and no rules
