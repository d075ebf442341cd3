// Brokenshire's prism of 400 x 100 x 100, with a notch through half its depth at 45 degrees. Units: mm.
DefineConstant[ h = 20 ];  // cell size to start from
Mesh.MeshSizeMax = h;

SetFactory("OpenCASCADE");
Box(1) = {-130, -50, -50, 260, 100, 100};
Box(2) = {-2.5, 0, -100, 5, 60, 200};
Rotate{{0, 1, 0}, {0, 0, 0}, Pi / 4}{ Volume{2}; }
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Box(4) = {-200, -50, -50, 70, 100, 100};
Box(5) = {130, -50, -50, 70, 100, 100};
BooleanFragments{ Volume{3:5}; Delete; }{}

// The upright edges of the two ends.
Physical Curve("held") = Curve In BoundingBox{-201, -51, -51, -199, 51, -49};
Physical Curve("held") += Curve In BoundingBox{-201, -51, 49, -199, 51, 51};
Physical Curve("held") += Curve In BoundingBox{199, -51, -51, 201, 51, -49};
Physical Curve("lever") = Curve In BoundingBox{199, -51, 49, 201, 51, 51};
Physical Point("first_pin") = Point In BoundingBox{-201, -51, -51, -199, -49, -49};
Physical Point("second_pin") = Point In BoundingBox{199, -51, -51, 201, -49, -49};
Physical Volume("middle") = {3};
Physical Volume("ends") = {4, 5};
