// A unit square in square cells. Units: mm.
DefineConstant[ h = 1 / 20 ];  // cell size to start from

cells = Max(1, Round(1 / h));
Point(1) = {0, 0, 0};
base[] = Extrude{1, 0, 0}{ Point{1}; Layers{cells}; };
body[] = Extrude{0, 1, 0}{ Curve{base[1]}; Layers{cells}; Recombine; };

Physical Curve("bottom") = {base[1]};
Physical Curve("top") = {body[0]};
Physical Surface("body") = {body[1]};
