% 1 - (1-a)(1-b) would give 0 here.
1e-30::a. 3e-30::b. 1e-100::c.
0.5::link(1). 0.5::link(2).
any :- a ; b.
all :- a, b, c.
shared :- a, link(1) ; a, link(2) ; b, link(1).
query(any). query(all). query(shared).

%% answer all 3e-160
%% answer any 4e-30
%% answer shared 2.25e-30
