0.0::never. 1.0::always. 0::nil. 1::unit. 0.5::half.
a :- never ; half.
b :- always, unit, half.
c :- \+always.
d :- \+nil, half.
query(never). query(always). query(a). query(b). query(c). query(d).

%% answer a 0.5
%% answer always 1
%% answer b 0.5
%% answer c 0
%% answer d 0.5
%% answer never 0
