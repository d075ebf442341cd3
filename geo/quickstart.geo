// An 80 x 80 plate with a notch in its left edge, and a hole that draws the crack towards it. Units: mm.
DefineConstant[ h = 4 ];  // cell size to start from
Mesh.MeshSizeMax = h;

Point(1) = {0, 0, 0};
Point(2) = {80, 0, 0};
Point(3) = {80, 80, 0};
Point(4) = {0, 80, 0};
Point(5) = {0, 44, 0};
Point(6) = {18, 43, 0};
Point(7) = {0, 42, 0};
For i In {1:7}
  Line(i) = {i, i % 7 + 1};
EndFor
Curve Loop(1) = {1:7};

Point(10) = {48, 29, 0};
For i In {1:4}
  Point(10 + i) = {48 + 9 * Cos(i * Pi / 2), 29 + 9 * Sin(i * Pi / 2), 0};
EndFor
For i In {1:4}
  Circle(10 + i) = {10 + i, 10, 11 + i % 4};
EndFor
Curve Loop(2) = {11:14};
Plane Surface(1) = {1, 2};

Physical Curve("upper_grip") = {4};
Physical Curve("lower_grip") = {7};
Physical Point("corners") = {1, 4};
Physical Point("tip") = {6};
Physical Surface("body") = {1};
