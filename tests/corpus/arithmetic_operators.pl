value(divide,X) :- X is 9/3.
value(floor,X) :- X is -9//4.
value(modulo,X) :- X is 9 mod -4.
value(order,X) :- X is 20-2*3-4.
value(mixed,X) :- X is 1+0.5.
value(nested,X) :- X is max(abs(2-7),min(3,4)).
query(value(_,_)).

%% answer value(divide,3.0) 1
%% answer value(floor,-3) 1
%% answer value(mixed,1.5) 1
%% answer value(modulo,-3) 1
%% answer value(nested,5) 1
%% answer value(order,10) 1
