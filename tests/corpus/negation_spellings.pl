0.3::p(a).
one :- \+p(a).
two :- not p(a).
three :- not(p(a)).
four :- \+(p(a)).
query(one). query(two). query(three). query(four). query(\+p(a)).

%% answer \+p(a) 0.7
%% answer four 0.7
%% answer one 0.7
%% answer three 0.7
%% answer two 0.7
