// Half of a T-beam, in millimetres, with its bars as holes and a soffit that repairs replace.
fine = 4; coarse = 25;

Point(1) = {0, 0, 0};     Point(2) = {150, 0, 0};   Point(3) = {150, 100, 0};
Point(4) = {150, 450, 0}; Point(5) = {500, 450, 0}; Point(6) = {500, 600, 0};
Point(7) = {0, 600, 0};   Point(8) = {0, 100, 0};
For i In {1:8}
  Line(i) = {i, i % 8 + 1};
EndFor
Line(9) = {3, 8};  // the joint

// Two bars of 20 mm under 45 mm of cover.
x() = {35, 95}; arcs() = {};
For i In {0:1}
  p = newp; c = newc;
  Point(p) = {x(i), 55, 0};
  For k In {0:3}
    Point(p + 1 + k) = {x(i) + 10 * Cos(k * Pi / 2), 55 + 10 * Sin(k * Pi / 2), 0, fine / 2};
  EndFor
  For k In {0:3}
    Circle(c + k) = {p + 1 + k, p, p + 1 + (k + 1) % 4};
  EndFor
  Curve Loop(101 + i) = {c:c + 3};
  arcs() += {c:c + 3};
EndFor

Curve Loop(1) = {1, 2, 9, 8};
Curve Loop(2) = {3, 4, 5, 6, 7, -9};
Plane Surface(1) = {1, 101, 102};
Plane Surface(2) = {2};

Physical Surface("bulb") = {1};
Physical Surface("rest") = {2};
Physical Curve("bar") = arcs();
Physical Curve("soffit") = {1};
Physical Curve("web") = {2, 3};
Physical Curve("flange") = {4};
Physical Curve("deck") = {6};
Physical Curve("cuts") = {5, 7, 8};

Field[1] = MathEval;
Field[1].F = Sprintf("Min(%g, %g + 0.1 * Max(0, y - 110))", coarse, fine);
Background Field = 1;
