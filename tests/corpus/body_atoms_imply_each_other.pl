% person(X) follows from attends(X,_), so it adds nothing to the body; course(Y) does not follow.
0.5::attends(ann,logic). 0.4::attends(ann,art). 0.7::course(logic). 0.2::course(art). 0.1::person(ann).
person(X) :- attends(X,_).
person(X) :- student(X).
student(X) :- person(X), attends(X,Y), course(Y).
query(student(ann)). query(person(ann)).

%% answer person(ann) 0.73
%% answer student(ann) 0.402
