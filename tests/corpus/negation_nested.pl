0.3::a. 0.6::b. 0.8::c.
double :- \+ \+a.
nand :- \+ (a, b).
nor :- \+ (a ; b).
mixed :- c, \+ (a, \+ (b ; \+c)).
query(double). query(nand). query(nor). query(mixed).

%% answer double 0.3
%% answer mixed 0.704
%% answer nand 0.82
%% answer nor 0.28
