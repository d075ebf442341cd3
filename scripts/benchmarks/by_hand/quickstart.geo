DefineConstant[ h = 0.5 ];  // cell size along the crack's path
Include "../../../geo/quickstart.geo";

Point(21) = {35, 42, 0};
Point(22) = {45, 36, 0};
Line(21) = {6, 21};
Line(22) = {21, 22};
path[] = {21, 22};
band = 5;
far = Max(h, 2.5 * Sqrt(h / 0.5));
Include "../../../geo/refine_along_path.inc";
