% tosses/2 has lists of every length, but each call asks for one length.
0.6::toss(N,h); 0.4::toss(N,t).
tosses([],_).
tosses([X|T],N) :- toss(N,X), M is N+1, tosses(T,M).
same(X) :- tosses([X,X],0).
pair(L) :- length(L,2), tosses(L,5), L = [h|_].
query(tosses([h,_,t],0)). query(same(_)). query(pair(_)).

%% answer pair([h,h]) 0.36
%% answer pair([h,t]) 0.24
%% answer same(h) 0.36
%% answer same(t) 0.16
%% answer tosses([h,h,t],0) 0.144
%% answer tosses([h,t,t],0) 0.096
