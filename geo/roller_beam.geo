// A notched beam for three-point bending, with a bearing plate over each roller and under the punch. Units: mm.
DefineConstant[
  span = 800,
  depth = 100,
  notch = 20,    // its depth; it is 4 wide
  plate = 10,    // the width of the plates
  h = depth / 5  // cell size to start from
];
Mesh.MeshSizeMax = h;

end = span / 2 + depth / 4;
x[] = {-end, -(span + plate) / 2, -(span - plate) / 2, -2, -2, 2, 2, (span - plate) / 2, (span + plate) / 2, end,
       end, plate / 2, -plate / 2, -end};
y[] = {0, 0, 0, 0, notch, notch, 0, 0, 0, 0, depth, depth, depth, depth};
For i In {1:14}
  Point(i) = {x[i - 1], y[i - 1], 0};
EndFor
For i In {1:14}
  Line(i) = {i, i % 14 + 1};
EndFor
Curve Loop(1) = {1:14};
Plane Surface(1) = {1};

Physical Curve("left_roller") = {2};
Physical Curve("right_roller") = {8};
Physical Curve("punch") = {12};
Physical Point("left_lip") = {4};
Physical Point("right_lip") = {7};
Physical Surface("body") = {1};
