// A 1 x 1 x 0.125 plate with a slit through half its width, in uniform cells. Units: mm.
// It has about 0.125 / h^3 nodes: h = 0.0073 gives 340 000, and so a million displacement unknowns.
DefineConstant[
  h = 1 / 16,     // cell size to start from
  tetrahedra = 0  // 1 cuts each hexahedron into six
];
thickness = 0.125;
gap = 1e-5;  // keeps the lips apart

// The front face is four squares around the slit's tip.
Point(1) = {0, 0.5 - gap / 2, 0};
Point(2) = {0, 0, 0};
Point(3) = {0.5, 0, 0};
Point(4) = {1, 0, 0};
Point(5) = {1, 0.5, 0};
Point(6) = {1, 1, 0};
Point(7) = {0.5, 1, 0};
Point(8) = {0, 1, 0};
Point(9) = {0, 0.5 + gap / 2, 0};
Point(10) = {0.5, 0.5, 0};
For i In {1:8}
  Line(i) = {i, i + 1};
EndFor
For i In {1:5}
  Line(10 + i) = {10, 2 * i - 1};
EndFor
For i In {1:4}
  Curve Loop(i) = {10 + i, 2 * i - 1, 2 * i, -(11 + i)};
  Plane Surface(i) = {i};
EndFor
Transfinite Curve{1:8, 11:15} = Max(1, Round(0.5 / h)) + 1;
Transfinite Surface{1:4};

layers = Max(1, Round(thickness / h));
If (tetrahedra)
  Extrude{0, 0, thickness}{ Surface{1:4}; Layers{layers}; }
Else
  Recombine Surface{1:4};
  Extrude{0, 0, thickness}{ Surface{1:4}; Layers{layers}; Recombine; }
EndIf

Physical Surface("bottom") = Surface In BoundingBox{-1, -0.01, -1, 2, 0.01, 1};
Physical Surface("top") = Surface In BoundingBox{-1, 0.99, -1, 2, 1.01, 1};
Physical Volume("body") = Volume{:};
