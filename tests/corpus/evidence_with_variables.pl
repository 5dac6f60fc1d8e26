0.3::worn.
part(1). part(2). part(3).
0.6::squeaks(P) :- part(P), worn.
0.1::squeaks(P) :- part(P).
0.5::smokes(P) :- part(P), worn.
evidence(squeaks(_)). evidence(smokes(_),false).
query(worn).

%% answer worn 0.933525791993
