0.9::sharp(_). 0.4::blunt(_). tool(sharp). tool(blunt).
twice(Tool) :- tool(Tool), call(Tool,1), G =.. [Tool,2], G.
either :- G = (sharp(1), \+ blunt(1) ; 1 > 2), call(G).
unused :- !, undefined.
query(twice(_)). query(either).

%% answer either 0.54
%% answer twice(blunt) 0.16
%% answer twice(sharp) 0.81
