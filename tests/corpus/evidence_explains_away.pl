0.1::leak. 0.2::rain.
0.9::puddle :- leak.
0.6::puddle :- rain.
0.7::umbrellas :- rain.
0.1::umbrellas.
evidence(puddle). evidence(umbrellas).
query(leak). query(rain).

%% answer leak 0.212041256896
%% answer rain 0.928040297433
