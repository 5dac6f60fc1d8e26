% How often does illness arise, and how often is it passed on? Each row of the table is one winter.
%
%     maybelog learn examples/tasks/contagion.pl --examples examples/tasks/winters.csv
t(_)::ill(P) :- person(P).
t(_)::ill(Q) :- meets(P,Q), ill(P).

person(ann). person(bob). person(cy). person(dee).
meets(P,Q) :- friends(P,Q); friends(Q,P).
friends(ann,bob). friends(bob,cy). friends(cy,ann). friends(cy,dee).
