0.5::die(1); 0.3::die(2); 0.2::die(3).
evidence(\+die(1)).
query(die(2)). query(die(1)).

%% answer die(1) 0
%% answer die(2) 0.6
