0.5::city(oslo). 0.5::city('oslo'). 0.5::city("oslo").
0.3::city('New York'). 0.2::code('12'). 0.1::code(12).
query(city(_)). query(code(12)).

%% answer city('New York') 0.3
%% answer city(oslo) 0.875
%% answer code(12) 0.1
