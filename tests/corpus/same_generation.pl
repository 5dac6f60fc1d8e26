0.9::parent(r,a). 0.8::parent(r,b). 0.7::parent(a,c). 0.6::parent(b,d). 0.5::parent(a,d).
peer(X,Y) :- parent(P,X), parent(P,Y).
peer(X,Y) :- parent(P,X), peer(P,Q), parent(Q,Y).
query(peer(c,_)).

%% answer peer(c,c) 0.7
%% answer peer(c,d) 0.5012
