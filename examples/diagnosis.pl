% Reasoning from effects back to causes: the build is red and the log shows a timeout. What is to blame?
0.1::bad_commit.
0.05::network_down.

% Exactly one of these holds.
0.7::load(low); 0.25::load(high); 0.05::load(extreme).

% Each rule is a cause of its own, which works with its probability.
0.9::timeout :- network_down.
0.2::timeout :- load(high).
0.6::timeout :- load(extreme).
0.15::timeout :- bad_commit.

0.95::red_build :- bad_commit.
0.8::red_build :- timeout.

blameless :- \+bad_commit, \+network_down.

evidence(red_build).
evidence(timeout).

query(bad_commit).
query(network_down).
query(load(_)).
query(blameless).

%% answer bad_commit 0.222859081594
%% answer blameless 0.486513260287
%% answer load(extreme) 0.227526168092
%% answer load(high) 0.45483788626
%% answer load(low) 0.317635945648
%% answer network_down 0.331196302499
