DefineConstant[ h = 0.01 ];  // cell size in the band that the crack crosses
Include "../../../geo/inclusion.geo";

Point(21) = {0.55, 0.6, 0};
Point(22) = {1, 0.58, 0};
Line(21) = {6, 21};
Line(22) = {21, 22};
path[] = {6, 21, 22};
band = 0.08;
far = Max(h, 0.05 * Sqrt(h / 0.01));
Include "../../../geo/refine_along_path.inc";
