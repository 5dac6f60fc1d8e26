0.3::flip(_).
heads(X,Y) :- flip(X), flip(Y).
query(heads(a,a)). query(heads(a,b)). query(flip(f(1))).

%% answer flip(f(1)) 0.3
%% answer heads(a,a) 0.3
%% answer heads(a,b) 0.09
