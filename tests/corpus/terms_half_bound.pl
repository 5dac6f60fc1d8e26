% A counter is threaded through one argument, with its input bound and its output free.
0.3::pick(N,x); 0.7::pick(N,y).
spell([],io(N,N)).
spell([C|Cs],io(In,Out)) :- pick(In,C), Mid is In+1, spell(Cs,io(Mid,Out)).
word(W,End) :- spell(W,io(0,End)).
query(word([x,_],_)).

%% answer word([x,x],2) 0.09
%% answer word([x,y],2) 0.21
