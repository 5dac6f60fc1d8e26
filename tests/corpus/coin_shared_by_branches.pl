0.6::left(1). 0.7::right(1).
0.5::h(X) :- left(X) ; right(X).
query(h(1)).

%% answer h(1) 0.44
