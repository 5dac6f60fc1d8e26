% No query reaches the loop.
0.25::fine.
yes :- \+no.
no :- \+yes.
query(fine).

%% answer fine 0.25
