0.5::a. 0.4::b(1). 0.2::b(2).
c :- a ; b(_).
wanted(a). wanted(b(_)). wanted(\+b(1)). wanted(b(3)).
seen(c,true). seen(b(2),false).
query(A) :- wanted(A).
evidence(A,Truth) :- seen(A,Truth).

%% answer \+b(1) 0.42857142857142855
%% answer a 0.7142857142857143
%% answer b(1) 0.5714285714285714
%% answer b(2) 0
%% answer b(3) 0
