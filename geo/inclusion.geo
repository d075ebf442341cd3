// A unit square with a round inclusion, and a line from the left edge that is not cut open. Units: mm.
DefineConstant[ h = 0.05 ];  // cell size to start from
Mesh.MeshSizeMax = h;

Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {1, 1, 0};
Point(4) = {0, 1, 0};
Point(5) = {0, 0.5, 0};
For i In {1:5}
  Line(i) = {i, i % 5 + 1};
EndFor
Curve Loop(1) = {1:5};

Point(10) = {0.55, 0.45, 0};
For i In {1:4}
  Point(10 + i) = {0.55 + 0.12 * Cos(i * Pi / 2), 0.45 + 0.12 * Sin(i * Pi / 2), 0};
EndFor
For i In {1:4}
  Circle(10 + i) = {10 + i, 10, 11 + i % 4};
EndFor
Curve Loop(2) = {11:14};
Plane Surface(1) = {1, 2};
Plane Surface(2) = {2};

Point(6) = {0.25, 0.5, 0};
Line(6) = {5, 6};
Curve{6} In Surface{1};

Physical Curve("bottom") = {1};
Physical Curve("top") = {3};
Physical Curve("notch") = {6};
Physical Surface("matrix") = {1};
Physical Surface("inclusion") = {2};
