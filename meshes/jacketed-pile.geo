// A quarter of a round pile in a mortar jacket, in millimetres.
SetFactory("OpenCASCADE");
core = 200; jacket = 25; size = 6;

Disk(1) = {0, 0, 0, core + jacket};
Disk(2) = {0, 0, 0, core};
Rectangle(3) = {0, 0, 0, 300, 300};
BooleanIntersection(4) = { Surface{1}; Delete; }{ Surface{3}; };
BooleanIntersection(5) = { Surface{2}; Delete; }{ Surface{3}; Delete; };
// Fragments share their nodes, so that chloride can cross from one to the other.
BooleanFragments{ Surface{4, 5}; Delete; }{}

inner() = Surface In BoundingBox{-1, -1, -1, core + 1, core + 1, 1};
outer() = Surface{:};
outer() -= inner();
Physical Surface("pile") = inner();
Physical Surface("jacket") = outer();

cuts() = Curve In BoundingBox{-1, -1, -1, 300, 1, 1};
cuts() += Curve In BoundingBox{-1, -1, -1, 1, 300, 1};
sea() = Abs(CombinedBoundary{ Surface{:}; });
sea() -= cuts();
Physical Curve("cuts") = cuts();
Physical Curve("sea") = sea();

// Fine through the cover, and coarser towards the axis.
Field[1] = MathEval;
Field[1].F = Sprintf("%g + 0.2 * Max(0, 140 - Sqrt(x^2 + y^2))", size);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
