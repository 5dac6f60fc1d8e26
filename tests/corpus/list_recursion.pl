0.8::ok(_).
all_ok([]).
all_ok([H|T]) :- ok(H), all_ok(T).
query(all_ok([a,b,a])). query(all_ok([])).

%% answer all_ok([]) 1
%% answer all_ok([a,b,a]) 0.64
