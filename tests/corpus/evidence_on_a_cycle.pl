0.3::cause(a). 0.2::cause(b).
ill(X) :- cause(X).
0.5::ill(a) :- ill(b).
0.6::ill(b) :- ill(a).
evidence(ill(b)).
query(cause(_)). query(ill(a)).

%% answer cause(a) 0.593023255814
%% answer cause(b) 0.581395348837
%% answer ill(a) 0.796511627907
