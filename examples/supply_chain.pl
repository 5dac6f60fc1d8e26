% Rules here, facts in tables. Each file of the folder is a predicate, and a last column beyond the
% predicate's arguments is the row's probability:
%
%     maybelog examples/supply_chain.pl --facts examples/supply_chain

stocked(Site) :- producer(Site).
stocked(Site) :- stocked(Supplier), supplies(Supplier,Site).

runs_dry(Site) :- outlet(Site), \+stocked(Site).

query(stocked(_)).
query(runs_dry(_)).

%% facts supply_chain
%% answer runs_dry(depot) 0.0731407
%% answer runs_dry(shop) 0.158937472
%% answer stocked(depot) 0.9268593
%% answer stocked(foundry) 0.77346525
%% answer stocked(kiln) 0.94395
%% answer stocked(pit) 0.75
%% answer stocked(quarry) 0.98
%% answer stocked(shop) 0.841062528
