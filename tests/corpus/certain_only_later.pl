% The uncertain derivation of b comes rounds before the certain one.
0.5::coin.
start.
b :- coin.
one :- start.
two :- one.
b :- two.
c :- b.
query(c).

%% answer c 1
