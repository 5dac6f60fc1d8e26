% Without the evidence there would be 2^30 strands, and as many numbers.
0.3::bead(N,light); 0.7::bead(N,dark).
0.5::bit(_).
digit(N,1) :- bit(N).
digit(N,0) :- \+ bit(N).
strand(0,[]).
strand(N,[C|Cs]) :- N > 0, bead(N,C), M is N-1, strand(M,Cs).
top(C) :- strand(30,[C|_]).
value(0,0).
value(N,V) :- N > 0, digit(N,D), M is N-1, value(M,U), V is 2*U+D.
evidence(bead(N,dark)) :- between(1,29,N).
evidence(digit(N,0)) :- between(1,29,N).
query(top(_)). query(value(30,_)).

%% answer top(dark) 0.7
%% answer top(light) 0.3
%% answer value(30,0) 0.5
%% answer value(30,1) 0.5
