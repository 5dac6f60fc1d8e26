% Atoms that only support each other are false.
0.3::spark. 0.6::fuel.
fire :- heat, fuel.
heat :- fire.
heat :- spark.
echo :- echo.
query(fire). query(heat). query(echo).

%% answer echo 0
%% answer fire 0.18
%% answer heat 0.3
