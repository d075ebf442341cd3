DefineConstant[ h = 1 ];  // cell size above the notch
Include "../../../geo/notched_beam.geo";

Point(11) = {0, 50, 0};
Point(12) = {0, 100, 0};
Line(11) = {11, 12};
path[] = {11};
band = 10;
far = Max(h, 10 * Sqrt(h));
Include "../../../geo/refine_along_path.inc";
