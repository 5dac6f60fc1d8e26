% Every variable counts, named or not, but for those that occur only under negation.
d(1). d(2). d(3). 0.2::bad(1). 0.2::bad(2).
0.1::single :- d(1).
0.1::triple :- d(_).
0.1::pairs :- d(X), d(Y), X < Y.
0.1::clean :- \+bad(_).
query(single). query(triple). query(pairs). query(clean).

%% answer clean 0.064
%% answer pairs 0.271
%% answer single 0.1
%% answer triple 0.271
