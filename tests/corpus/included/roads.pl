0.5::road(a,b).
0.4::road(b,c).
