0.5::n(1). 0.4::n(2). 0.2::n(3).
big(X) :- X > 1, n(X).
differ :- X \= Y, n(X), n(Y).
query(big(_)). query(differ).

%% answer big(2) 0.4
%% answer big(3) 0.2
%% answer differ 0.3
