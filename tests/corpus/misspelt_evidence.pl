0.5::a.
evidnce(a).
query(a).

%% note did you mean evidence?
%% answer a 0.5
