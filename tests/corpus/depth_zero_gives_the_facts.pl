0.5::a. 0.3::b; 0.6::c. 0.25::any(_).
a :- b.
query(a). query(c). query(any(1)).

%% depth 0
%% answer a 0.5
%% answer any(1) 0.25
%% answer c 0.6
