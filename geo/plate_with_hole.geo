// The notched plate with a hole of Ambati, Gerasimov and De Lorenzis (2015), and two holes for pins. Units: mm.
DefineConstant[
  width = 65,
  height = 120,
  notch = 10,  // its length; it is 0.5 wide, at y = 65
  hole = 10,   // radius
  h = 5        // cell size to start from
];
Mesh.MeshSizeMax = h;

SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, width, height};
Rectangle(2) = {0, 64.75, 0, notch, 0.5};
Disk(3) = {36.5, 51, 0, hole};
Disk(4) = {20, 20, 0, 5};
Disk(5) = {20, height - 20, 0, 5};
BooleanDifference(6) = { Surface{1}; Delete; }{ Surface{2:5}; Delete; };

Physical Curve("lower_pin") = Curve In BoundingBox{14, 14, -1, 26, 26, 1};
Physical Curve("upper_pin") = Curve In BoundingBox{14, height - 26, -1, 26, height - 14, 1};
Physical Curve("tip") = Curve In BoundingBox{notch - 0.1, 64, -1, notch + 0.1, 66, 1};
Physical Surface("body") = {6};
