// The compact tension specimen, in the proportions of ASTM E399. The pins are on x = 0. Units: mm.
DefineConstant[
  W = 50,     // from the pins to the far edge
  a = 25,     // from the pins to the tip
  h = W / 16  // cell size to start from
];
Mesh.MeshSizeMax = h;

Point(1) = {-W / 4, -0.6 * W, 0};
Point(2) = {W, -0.6 * W, 0};
Point(3) = {W, 0.6 * W, 0};
Point(4) = {-W / 4, 0.6 * W, 0};
Point(5) = {-W / 4, W / 200, 0};
Point(6) = {a, 0, 0};
Point(7) = {-W / 4, -W / 200, 0};
For i In {1:7}
  Line(i) = {i, i % 7 + 1};
EndFor
Curve Loop(1) = {1:7};

For pin In {1:2}
  y = (3 - 2 * pin) * 0.275 * W;
  Point(10 * pin) = {0, y, 0};
  For i In {1:4}
    Point(10 * pin + i) = {W / 8 * Cos(i * Pi / 2), y + W / 8 * Sin(i * Pi / 2), 0};
  EndFor
  For i In {1:4}
    Circle(10 * pin + i) = {10 * pin + i, 10 * pin, 10 * pin + 1 + i % 4};
  EndFor
  Curve Loop(1 + pin) = {10 * pin + 1:10 * pin + 4};
EndFor
Plane Surface(1) = {1:3};

Physical Curve("upper_pin") = {11:14};
Physical Curve("lower_pin") = {21:24};
Physical Point("tip") = {6};
Physical Surface("body") = {1};
