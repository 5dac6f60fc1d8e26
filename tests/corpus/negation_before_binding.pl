% In `early`, nothing has bound X when the negation runs, so it means "for no X".
seat(1). seat(2). 0.3::taken(1). 0.6::taken(2).
early :- \+taken(X), seat(X).
late :- seat(X), \+taken(X).
query(early). query(late).

%% answer early 0.28
%% answer late 0.82
%% note warning
