size(jar,4). size(cup,2).
P::picked(X) :- size(X,N), P is 1/N.
1/N::spilt(X) :- size(X,N).
P::big(X); Q::small(X) :- size(X,N), P is N/5, Q is 1-P.
query(picked(_)). query(spilt(jar)). query(small(_)).

%% answer picked(cup) 0.5
%% answer picked(jar) 0.25
%% answer small(cup) 0.6
%% answer small(jar) 0.2
%% answer spilt(jar) 0.25
