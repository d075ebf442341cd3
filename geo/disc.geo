// A disc about the origin. Units: mm.
DefineConstant[
  D = 50,     // diameter
  h = D / 20  // cell size to start from
];
Mesh.MeshSizeMax = h;

Point(5) = {0, 0, 0};
For i In {1:4}
  Point(i) = {D / 2 * Cos(i * Pi / 2), D / 2 * Sin(i * Pi / 2), 0};
EndFor
For i In {1:4}
  Circle(i) = {i, 5, 1 + i % 4};
EndFor
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Physical Curve("upper_jaw") = {1, 4};
Physical Curve("lower_jaw") = {2, 3};
Physical Point("poles") = {1, 3};
Physical Surface("body") = {1};
