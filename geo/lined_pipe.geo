// A quarter of a concrete pipe with radii 100 and 200, lined with 10 of steel. Units: mm.
DefineConstant[ h = 10 ];  // cell size to start from

radii[] = {90, 100, 200};
Point(10) = {0, 0, 0};
For i In {1:3}
  Point(i) = {radii[i - 1], 0, 0};
  Point(3 + i) = {0, radii[i - 1], 0};
  Circle(i) = {i, 10, 3 + i};
EndFor
For i In {1:2}
  Line(3 + i) = {i, i + 1};
  Line(5 + i) = {3 + i, 4 + i};
  Curve Loop(i) = {3 + i, i + 1, -(5 + i), -i};
  Plane Surface(i) = {i};
EndFor
Mesh.MeshSizeMax = h;

Physical Curve("bore") = {1};
Physical Curve("x_axis") = {4, 5};
Physical Curve("y_axis") = {6, 7};
Physical Surface("lining") = {1};
Physical Surface("concrete") = {2};
