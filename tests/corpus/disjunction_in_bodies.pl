0.5::a(1). 0.4::b(1). 0.3::b(2). 0.9::c(2).
h(X) :- (a(X) ; b(X), (c(X) ; X = 1)).
uneven :- a(_) ; c(Y), b(Y).
query(h(_)). query(uneven).

%% answer h(1) 0.7
%% answer h(2) 0.27
%% answer uneven 0.635
