// The left half of a thin plate of alumina, 50 by 10. Units: mm.
DefineConstant[ length = 25, height = 10 ];
DefineConstant[ h = height / 10 ];  // cell size to start from

Point(1) = {0, 0, 0, h};
Point(2) = {length, 0, 0, h};
Point(3) = {length, height, 0, h};
Point(4) = {0, height, 0, h};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Physical Curve("water") = {1, 3, 4};
Physical Curve("middle") = {2};
Physical Point("pin") = {2};
Physical Surface("plate") = {1};
