% Coins, branches, built-ins and negated facts add no height.
0.5::a(1). 0.4::b(1). 0.2::c(1).
0.5::h(Y) :- (a(X) ; b(X)), \+c(X), Y is X+1.
0.1::g; 0.9::k :- a(_).
query(h(2)). query(k).

%% depth 1
%% answer h(2) 0.28
%% answer k 0.45
