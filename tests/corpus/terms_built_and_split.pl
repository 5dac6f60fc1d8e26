0.35::sign(+); 0.65::sign(*).
value(V) :- sign(Op), E =.. [Op,3,4], V is E.
parts(L,N,A) :- f(a,B) =.. L, B = b, functor(f(a,b),N,A).
filled(T) :- functor(T,g,2), arg(1,T,x), arg(2,T,y).
place(N) :- arg(N,f(a,b,a),a).
query(value(_)). query(parts(_,_,_)). query(filled(_)). query(place(_)).

%% answer filled(g(x,y)) 1
%% answer parts([f,a,b],f,2) 1
%% answer place(1) 1
%% answer place(3) 1
%% answer value(7) 0.35
%% answer value(12) 0.65
