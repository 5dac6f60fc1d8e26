% In doubles, these add up to a little more than 1.
0.2::v(1); 0.4::v(2); 0.3::v(3); 0.1::v(4).
some :- v(_).
query(some). query(v(4)).

%% answer some 1
%% answer v(4) 0.1
