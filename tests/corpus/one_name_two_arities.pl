0.3::p. 0.4::p(a). 0.5::p(a,b).
q :- p, p(X), p(X,_).
query(q). query(p(_)).

%% answer p(a) 0.4
%% answer q 0.06
