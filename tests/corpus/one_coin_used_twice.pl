0.5::a. 0.5::b. 0.5::c.
square :- a, a.
majority :- a, b ; b, c ; a, c.
absorbed :- a ; a, b.
query(square). query(majority). query(absorbed).

%% answer absorbed 0.5
%% answer majority 0.5
%% answer square 0.5
