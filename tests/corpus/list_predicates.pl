% Each predicate of the list library that no other program here calls, where it holds and where it fails.
query(append([[a],[],[b,c]],_)).
query(callable(f(x))).  query(callable(1)).
query(delete([a,b,a],a,_)).
query(flatten([a,[b,[c]],[]],_)).
query(intersection([a,b,c],[c,a],_)).
query(is_list([a])).  query(is_list([a|b])).
query(is_set([a,b])).  query(is_set([a,b,a])).
query(list_to_set([b,a,b],_)).
query(make_list(2,x,_)).
query(max_list([1,3,2],_)).
query(max_member(_,[b,c,1])).
query(min_list([2,1,3],_)).
query(min_member(_,[b,c,1])).
query(nextto(_,_,[a,b,c])).
query(nth0(_,[a,b],_)).
query(nth0(1,[a,b,c],_,_)).
query(nth1(1,[a,b,c],_,_)).
query(permutation([a,b],_)).
query(prefix(_,[a,b])).
query(proper_length([a,b],_)).
query(subset([a],[b,a])).  query(subset([c],[b,a])).
query(subtract([a,b,c],[b],_)).
query(sumlist([1,2.5],_)).
query(union([a,b],[b,c],_)).
query(unzip([(a,1),(b,2)],_,_)).
query(zip([a,b],[1,2],_)).

%% answer append([[a],[],[b,c]],[a,b,c]) 1
%% answer callable(1) 0
%% answer callable(f(x)) 1
%% answer delete([a,b,a],a,[b]) 1
%% answer flatten([a,[b,[c]],[]],[a,b,c]) 1
%% answer intersection([a,b,c],[c,a],[a,c]) 1
%% answer is_list([a]) 1
%% answer is_list([a|b]) 0
%% answer is_set([a,b]) 1
%% answer is_set([a,b,a]) 0
%% answer list_to_set([b,a,b],[b,a]) 1
%% answer make_list(2,x,[x,x]) 1
%% answer max_list([1,3,2],3) 1
%% answer max_member(c,[b,c,1]) 1
%% answer min_list([2,1,3],1) 1
%% answer min_member(1,[b,c,1]) 1
%% answer nextto(a,b,[a,b,c]) 1
%% answer nextto(b,c,[a,b,c]) 1
%% answer nth0(0,[a,b],a) 1
%% answer nth0(1,[a,b],b) 1
%% answer nth0(1,[a,b,c],b,[a,c]) 1
%% answer nth1(1,[a,b,c],a,[b,c]) 1
%% answer permutation([a,b],[a,b]) 1
%% answer permutation([a,b],[b,a]) 1
%% answer prefix([],[a,b]) 1
%% answer prefix([a],[a,b]) 1
%% answer prefix([a,b],[a,b]) 1
%% answer proper_length([a,b],2) 1
%% answer subset([a],[b,a]) 1
%% answer subset([c],[b,a]) 0
%% answer subtract([a,b,c],[b],[a,c]) 1
%% answer sumlist([1,2.5],3.5) 1
%% answer union([a,b],[b,c],[a,b,c]) 1
%% answer unzip([(a,1),(b,2)],[a,b],[1,2]) 1
%% answer zip([a,b],[1,2],[(a,1),(b,2)]) 1
