query(select(a,[a,b,a],x,_)). query(selectchk(a,[b,a,a],_)). query(selectchk(a,[b,a,a],x,_)).
query(same_length([a],[b])). query(sub_list([a,b],_,1,_,_)).

%% answer same_length([a],[b]) 1
%% answer select(a,[a,b,a],x,[a,b,x]) 1
%% answer select(a,[a,b,a],x,[x,b,a]) 1
%% answer selectchk(a,[b,a,a],[b,a]) 1
%% answer selectchk(a,[b,a,a],x,[b,x,a]) 1
%% answer sub_list([a,b],[],1,[b],[a]) 1
%% answer sub_list([a,b],[a],1,[],[b]) 1
