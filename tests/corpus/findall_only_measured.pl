% The lists themselves would be 2^40.
0.5::heads(N) :- between(1,40,N).
all_heads :- findall(N,heads(N),L), length(L,40).
no_heads :- findall(N,heads(N),[]).
highest :- findall(N,heads(N),L), max_list(L,M), M > 38.
query(all_heads). query(no_heads). query(highest).

%% explodes
%% answer all_heads 9.094947017729282e-13
%% answer highest 0.75
%% answer no_heads 9.094947017729282e-13
