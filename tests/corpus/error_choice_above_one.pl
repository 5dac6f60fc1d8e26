0.6::left; 0.5::right.
query(left).

%% error add up to 1.1, more than 1
