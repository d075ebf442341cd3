// A 40 x 60 strip with a hole of diameter 8, off its centre line. Units: mm.
DefineConstant[ h = 3 ];  // cell size to start from
Mesh.MeshSizeMax = h;

SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 40, 60};
Disk(2) = {15, 30, 0, 4};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };

Physical Curve("bottom") = Curve In BoundingBox{-1, -1, -1, 41, 1, 1};
Physical Curve("top") = Curve In BoundingBox{-1, 59, -1, 41, 61, 1};
Physical Surface("body") = {3};
