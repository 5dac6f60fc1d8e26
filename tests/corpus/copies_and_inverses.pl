0.3::owns(ann,van). 0.6::owned_by(van,ann). 0.5::owned_by(car,bo).
owns(X,Y) :- owned_by(Y,X).
owned_by(X,Y) :- owns(Y,X).
holds(X,Y) :- owns(X,Y).
query(holds(_,_)). query(owned_by(van,_)).

%% answer holds(ann,van) 0.72
%% answer holds(bo,car) 0.5
%% answer owned_by(van,ann) 0.72
