0.5::ball(1). ball(2).
0.4::red; 0.6::blue :- ball(_).
mixed :- red, blue.
query(red). query(mixed).

%% answer mixed 0.24
%% answer red 0.52
