# The finite elements of elastic-plate.ts: a square plate, simply supported at its edges, whose top is at z = 0.
import sys

from esys.escript import whereZero
from esys.finley import Brick
from scree_client import serve
from scree_escript import ElasticSolid

side, thickness, young, poisson, time_step = map(float, sys.argv[1:6])
count = int(sys.argv[6])
domain = Brick(count, count, 1, l0=side, l1=side, l2=thickness, order=2)
domain.setX(domain.getX() - [0, 0, thickness])
x, y = domain.getX()[0], domain.getX()[1]
held = (whereZero(x) + whereZero(x - side)) * [0, 1, 1] + (whereZero(y) + whereZero(y - side)) * [1, 0, 1]

# The top of each element has eight nodes: four triangles at its corners, and two between them.
ring = [(0, 0), (0.5, 0), (1, 0), (1, 0.5), (1, 1), (0.5, 1), (0, 1), (0, 0.5)]
patterns = [(7, 0, 1), (1, 2, 3), (3, 4, 5), (5, 6, 7), (1, 3, 5), (5, 7, 1)]
triangles = [
    [((i + ring[node][0]) * side / count, (j + ring[node][1]) * side / count, 0) for node in pattern]
    for i in range(count)
    for j in range(count)
    for pattern in patterns
]
serve(ElasticSolid(domain, young, poisson, density=7800, held=held, triangles=triangles, damping=400, time_step=time_step))
