// An octant of the unit sphere.
//
//     gmsh -3 cryer.geo
size = 0.09;

Point(1) = {0, 0, 0, size};
Point(2) = {1, 0, 0, size};
Point(3) = {0, 1, 0, size};
Point(4) = {0, 0, 1, size};

Line(1) = {1, 2};
Line(2) = {1, 3};
Line(3) = {1, 4};
Circle(4) = {3, 1, 4};
Circle(5) = {4, 1, 2};
Circle(6) = {2, 1, 3};

Curve Loop(1) = {2, 4, -3};
Curve Loop(2) = {3, 5, -1};
Curve Loop(3) = {1, 6, -2};
Curve Loop(4) = {4, 5, 6};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Plane Surface(3) = {3};
Surface(4) = {4} In Sphere {1};
Surface Loop(1) = {1, 2, 3, 4};
Volume(1) = {1};

Physical Surface("xmin") = {1};
Physical Surface("ymin") = {2};
Physical Surface("zmin") = {3};
Physical Surface("surface") = {4};
Physical Volume("body") = {1};
