% The blanks pass through an accumulator before they bound a generator that has no end of its own.
0.6::move(Past,up); 0.4::move(Past,down).
trail([]).
trail([M|Past]) :- trail(Past), move(Past,M).
history(L) :- reverse(L,Back), trail(Back).
query(history(L)) :- between(1,2,N), length(L,N), L = [up|_].

%% answer history([up]) 0.6
%% answer history([up,down]) 0.24
%% answer history([up,up]) 0.36
