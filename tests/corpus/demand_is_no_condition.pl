% The call to costly/1 is made only after gate, yet costly(a) does not depend on gate.
0.1::gate(a). 0.6::base(a).
costly(X) :- base(X).
guarded(X) :- gate(X), costly(X).
either :- guarded(a) ; costly(a).
query(guarded(_)). query(either).

%% answer either 0.6
%% answer guarded(a) 0.06
