0.5::a.
yes :- true.
no :- a, fail.
maybe :- false ; a, \+fail.
query(yes). query(no). query(maybe).

%% answer maybe 0.5
%% answer no 0
%% answer yes 1
