allowed(_,_).
same(X,X).
has_permit(P) :- allowed(P,_).
0.35::enters(P) :- has_permit(P).
aliased(Y) :- same(X,Y), enters(zoe), X = a.
cyclic :- same(X,f(X)).
query(enters(zoe)). query(aliased(_)). query(cyclic).

%% answer aliased(a) 0.35
%% answer cyclic 0
%% answer enters(zoe) 0.35
