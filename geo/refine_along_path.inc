// Cells of size h within `band` of the curves `path[]`, growing to size `far` away from them.
DefineConstant[
  uniform = 0,  // 1 gives cells of size h everywhere, as a start for -refine
  delaunay = 0  // 1 gives cells that do not stand in rows
];
If (delaunay)
  Mesh.Algorithm = 5;
EndIf
If (uniform)
  far = h;
EndIf
Mesh.MeshSizeMax = far;
Field[1] = Distance;
Field[1].CurvesList = {path[]};
Field[1].NumPointsPerCurve = 200;
Field[2] = Threshold;
Field[2].InField = 1;
Field[2].SizeMin = h;
Field[2].SizeMax = far;
Field[2].DistMin = band;
Field[2].DistMax = band + 4 * (far - h);
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;
