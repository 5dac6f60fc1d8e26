% The functions whose results have ProbLog's types, and those that few programs use.
r(a,X) :- X is float_integer_part(-3.25).
r(b,X) :- X is float_fractional_part(-3.25).
r(c,X) :- X is 6 # 3 >< 1.
r(d,X) :- X is asinh(0) + acosh(1) + atanh(0) + lgamma(3) - log(2) + erfc(0).
r(e,X) :- X is sign(-2.5).
r(f,X) :- X is exp(2,3).
query(r(_,_)).

%% answer r(a,-3) 1
%% answer r(b,-0.25) 1
%% answer r(c,4) 1
%% answer r(d,1.0) 1
%% answer r(e,-1) 1
%% answer r(f,8.0) 1
