// A 450 x 100 beam for three-point bending, with a notch 5 wide and 50 deep at midspan. Units: mm.
DefineConstant[ h = 20 ];  // cell size to start from
Mesh.MeshSizeMax = h;

Point(1) = {-225, 0, 0};
Point(2) = {-2.5, 0, 0};
Point(3) = {-2.5, 50, 0};
Point(4) = {2.5, 50, 0};
Point(5) = {2.5, 0, 0};
Point(6) = {225, 0, 0};
Point(7) = {225, 100, 0};
Point(8) = {2.5, 100, 0};
Point(9) = {-2.5, 100, 0};
Point(10) = {-225, 100, 0};
For i In {1:10}
  Line(i) = {i, i % 10 + 1};
EndFor
Curve Loop(1) = {1:10};
Plane Surface(1) = {1};

Physical Point("left_foot") = {1};
Physical Point("right_foot") = {6};
Physical Curve("punch") = {8};
Physical Surface("body") = {1};
