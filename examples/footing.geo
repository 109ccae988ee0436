// Half of a strip footing on a bed. gmsh -2 -format msh22 footing.geo makes footing.msh.
Point(1) = {0, -3, 0, 1.5};
Point(2) = {4, -3, 0, 2};
Point(3) = {4, 0, 0, 1.5};
Point(4) = {0.5, 0, 0, 0.3};
Point(5) = {0, 0, 0, 0.3};
For side In {1:5}
  Line(side) = {side, side % 5 + 1};
EndFor
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};
Physical Surface("bed") = {1};
Physical Curve("beside") = {3};
Mesh.ElementOrder = 2;
