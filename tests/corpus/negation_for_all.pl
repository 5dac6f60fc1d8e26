task(t1). task(t2). 0.5::task(t3).
0.9::done(t1). 0.8::done(t2). 0.4::done(t3).
finished :- \+ (task(T), \+done(T)).
query(finished).

%% answer finished 0.504
