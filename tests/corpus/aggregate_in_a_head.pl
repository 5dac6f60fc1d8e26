:- use_module(library(aggregate)).
0.5::pay(lab,ann,10). pay(lab,bo,20). 0.2::pay(shop,cy,5).
mean(D,avg<S>) :- pay(D,_,S).
total(sum<S>) :- pay(shop,_,S).
first([X|_],X).
earliest(D,first<P>) :- pay(D,P,_).
query(mean(_,_)). query(total(_)). query(earliest(lab,_)).

%% answer earliest(lab,ann) 0.5
%% answer earliest(lab,bo) 0.5
%% answer mean(lab,15.0) 0.5
%% answer mean(lab,20.0) 0.5
%% answer mean(shop,5.0) 0.2
%% answer total(5) 0.2
