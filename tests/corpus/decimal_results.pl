% A computed float becomes the short decimal that it equals but for rounding. Others keep their digits.
r(a,X) :- X is 0.1+0.2.
r(b,X) :- X is 1-0.9.
r(c,X) :- X is 1/3.
r(d,X) :- X is 1.0e-30*3.
r(e,X) :- X is 1.1*1.1.
r(f,X) :- X is 1+1.0e-13.
query(r(_,_)).

%% answer r(a,0.3) 1
%% answer r(b,0.1) 1
%% answer r(c,0.3333333333333333) 1
%% answer r(d,3e-30) 1
%% answer r(e,1.21) 1
%% answer r(f,1.0000000000001) 1
