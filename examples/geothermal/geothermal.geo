// A quarter of a borehole heat store in three layers, in metres. The ground is at z = 0.
// gmsh -3 geothermal.geo -o geothermal.msh
SetFactory("OpenCASCADE");
DefineConstant[h = 4, width = 150, depth = 160];
Box(1) = {0, 0, -30, width, width, 30};
Box(2) = {0, 0, -120, width, width, 90};
Box(3) = {0, 0, -depth, width, width, depth - 120};
Cylinder(4) = {0, 0, -95, 0, 0, 40, 20, Pi / 2};
BooleanFragments{ Volume{1:4}; Delete; }{}
e = 1e-3;
w = width + e;
store() = Volume In BoundingBox{-e, -e, -95 - e, 20 + e, 20 + e, -55 + e};
mudstone() = Volume In BoundingBox{-e, -e, -120 - e, w, w, -30 + e};
Physical Volume("cover", 1) = Volume In BoundingBox{-e, -e, -30 - e, w, w, e};
mudstone() -= store();
Physical Volume("mudstone", 2) = mudstone();
Physical Volume("store", 3) = store();
Physical Volume("sandstone", 4) = Volume In BoundingBox{-e, -e, -depth - e, w, w, -120 + e};
Physical Surface("ground", 11) = Surface In BoundingBox{-e, -e, -e, w, w, e};
Physical Surface("base", 12) = Surface In BoundingBox{-e, -e, -depth - e, w, w, -depth + e};
Physical Surface("xmirror", 13) = Surface In BoundingBox{-e, -e, -depth - e, e, w, e};
Physical Surface("ymirror", 14) = Surface In BoundingBox{-e, -e, -depth - e, w, e, e};
Physical Surface("far", 15) = {Surface In BoundingBox{width - e, -e, -depth - e, w, w, e}, Surface In BoundingBox{-e, width - e, -depth - e, w, w, e}};
// Cells of size h up to 4 m from the store, which grow from there on.
Field[1] = MathEval;
Field[1].F = Sprintf("%g * (1 + max(0, sqrt(max(0, sqrt(x^2 + y^2) - 20)^2 + max(0, abs(z + 75) - 20)^2) - 4) / 11)", h);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
