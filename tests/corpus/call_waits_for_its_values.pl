% As in rules without terms, a goal that lacks a value lets those to its right go first.
0.5::up(_).
differ(X,Y) :- X \= Y.
both :- up(X), differ(X,Y), up(Y), append(_,[Y],L), L = [a,b], member(X,L).
query(both).

%% answer both 0.25
