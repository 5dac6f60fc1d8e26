% Which machines can the office reach, when each link may be down?
% The links form cycles and the routes share links, so no product or sum of routes gives the answer.
0.9::link(office,switch).
0.6::link(office,wifi).
0.8::link(switch,router).
0.7::link(wifi,router).
0.5::link(switch,wifi).
0.95::link(router,server).

connected(X,Y) :- link(X,Y).
connected(X,Y) :- link(Y,X).

reaches(X,Y) :- connected(X,Y).
reaches(X,Y) :- reaches(X,Z), connected(Z,Y).

query(reaches(office,_)).

%% answer reaches(office,office) 0.96
%% answer reaches(office,router) 0.87
%% answer reaches(office,server) 0.8265
%% answer reaches(office,switch) 0.9468
%% answer reaches(office,wifi) 0.8808
