0.8::move(a,b). 0.6::move(b,c). 0.5::move(a,c). 0.7::move(c,d).
wins(X) :- move(X,Y), \+wins(Y).
query(wins(_)).

%% answer wins(a) 0.758
%% answer wins(b) 0.18
%% answer wins(c) 0.7
