DefineConstant[ h = 0.3 ];  // cell size across the strip, level with the hole
Include "../../../geo/holed_strip.geo";

Point(21) = {0, 30, 0};
Point(22) = {40, 30, 0};
Line(21) = {21, 22};
path[] = {21};
band = 2.5;
far = Max(h, 2.5 * Sqrt(h / 0.3));
Include "../../../geo/refine_along_path.inc";
