% Doubling reaches four edges in three rounds; the linear form reaches three.
0.5::e(1,2). 0.5::e(2,3). 0.5::e(3,4). 0.5::e(4,5). 0.5::e(5,6).
double(X,Y) :- e(X,Y).
double(X,Y) :- double(X,Z), double(Z,Y).
linear(X,Y) :- e(X,Y).
linear(X,Y) :- linear(X,Z), e(Z,Y).
query(double(1,5)). query(double(1,6)). query(linear(1,4)). query(linear(1,5)).

%% depth 3
%% answer double(1,5) 0.0625
%% answer double(1,6) 0
%% answer linear(1,4) 0.125
%% answer linear(1,5) 0
