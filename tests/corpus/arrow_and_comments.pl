/* A block comment
   with 0.9::a. inside */
0.5::a. % 0.9::a.
0.4::b <- a.
query(b).

%% answer b 0.2
