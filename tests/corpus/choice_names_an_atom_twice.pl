0.25::a; 0.5::b; 0.125::a.
query(a).

%% answer a 0.375
