0.5::a. 0.5::b. 0.5::c. 0.5::d. 0.2::e.
all :- a, b, \+c, \+d, e.
evidence(a). evidence(b,true). evidence(\+c). evidence(d,false).
query(all). query(a). query(d).

%% answer a 1
%% answer all 0.2
%% answer d 0
