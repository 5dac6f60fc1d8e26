% Each statement is a coin of its own, but a repeated certain fact gives a rule no second grounding.
0.2::a. 0.2::a. 0.2::a.
d(1). d(1).
0.4::once :- d(_).
0.4::twice :- d(1).
0.4::twice :- d(1).
query(a). query(once). query(twice).

%% answer a 0.488
%% answer once 0.4
%% answer twice 0.64
