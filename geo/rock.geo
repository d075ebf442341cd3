// A square of rock, centred on the origin. Units: m.
DefineConstant[ width = 20 ];
DefineConstant[ h = width / 20 ];  // cell size to start from

Point(1) = {-width / 2, -width / 2, 0, h};
Point(2) = {width / 2, -width / 2, 0, h};
Point(3) = {width / 2, width / 2, 0, h};
Point(4) = {-width / 2, width / 2, 0, h};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Physical Curve("outside") = {1:4};
Physical Surface("rock") = {1};
