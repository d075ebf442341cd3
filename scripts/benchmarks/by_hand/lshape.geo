// The panel of geo/lshape.geo in triangles, since a crack would follow the rows of its squares.
DefineConstant[ h = 2.5 ];  // cell size along the crack's path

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
Physical Curve("underside") = {3, 4};
Physical Surface("body") = {1};

Point(11) = {170, 275, 0};
Point(12) = {10, 285, 0};
Line(11) = {3, 11};
Line(12) = {11, 12};
path[] = {11, 12, 4};
band = 40;
far = Max(h, 10 * Sqrt(h / 2.5));
Include "../../../geo/refine_along_path.inc";
