0.5::part(a). 0.4::part(b). 0.9::works(_).
sound :- forall(part(P),works(P)), writenl(sound).
query(sound).

%% note print nothing
%% answer sound 0.912
