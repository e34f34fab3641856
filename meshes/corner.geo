// The corner of a block, in metres, where three exposed faces meet.
side = 0.2; cells = 20; growth = 1.08;

// Layers that thicken away from the faces, as shares of the side.
For i In {0:cells - 1}
  one(i) = 1;
  depth(i) = (growth^(i + 1) - 1) / (growth^cells - 1);
EndFor

Point(1) = {0, 0, 0};
edge() = Extrude {side, 0, 0} { Point{1}; Layers{one(), depth()}; };
base() = Extrude {0, side, 0} { Curve{edge(1)}; Layers{one(), depth()}; Recombine; };
block() = Extrude {0, 0, side} { Surface{base(1)}; Layers{one(), depth()}; Recombine; };

e = side / 100; far = side + e;
Physical Volume("concrete") = {block(1)};
Physical Surface("end") = Surface In BoundingBox{-e, -e, -e, e, far, far};
Physical Surface("side") = Surface In BoundingBox{-e, -e, -e, far, e, far};
Physical Surface("soffit") = Surface In BoundingBox{-e, -e, -e, far, far, e};
Physical Surface("cuts") = Surface In BoundingBox{side - e, -e, -e, far, far, far};
Physical Surface("cuts") += Surface In BoundingBox{-e, side - e, -e, far, far, far};
Physical Surface("cuts") += Surface In BoundingBox{-e, -e, side - e, far, far, far};
