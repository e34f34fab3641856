// Half the thickness of a wall, in millimetres. Where water moves, the first cell must be thin.
Point(1) = {0, 0, 0};
Point(2) = {50, 0, 0};
Point(3) = {150, 0, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};

// Each cell is 1.1 times as thick as the one before, from about 0.1 mm at the face.
Transfinite Curve{1} = 42 Using Progression 1.1;
Transfinite Curve{2} = 13 Using Progression 1.1;

Physical Curve("concrete") = {1, 2};
Physical Point("sea") = {1};
Physical Point("middle") = {3};
Physical Point("steel") = {2};
