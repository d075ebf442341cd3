// Winkler's L-shaped panel, with a load point 30 from the end of its arm. Units: mm.
DefineConstant[ h = 25 ];  // cell size to start from
Mesh.MeshSizeMax = h;

Point(1) = {0, 0, 0};
Point(2) = {250, 0, 0};
Point(3) = {250, 250, 0};
Point(4) = {470, 250, 0};
Point(5) = {500, 250, 0};
Point(6) = {500, 500, 0};
Point(7) = {0, 500, 0};
For i In {1:7}
  Line(i) = {i, i % 7 + 1};
EndFor
Curve Loop(1) = {1:7};
Plane Surface(1) = {1};

Physical Curve("bottom") = {1};
Physical Point("lift") = {4};
Physical Surface("body") = {1};
