# The finite elements of multiscale-biaxial.ts: a column between rough platens, under a pressure on its sides.
import sys

from esys.escript import FunctionOnBoundary, whereZero
from esys.finley import Rectangle
from scree_escript import multiscale

across, strain, pressure = int(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3])
width, height, increments = 0.05, 0.1, round(strain / 0.001)
domain = Rectangle(across, 2 * across, l0=width, l1=height, order=2, integrationOrder=2)
bottom, top = whereZero(domain.getX()[1]), whereZero(domain.getX()[1] - height)
boundary = FunctionOnBoundary(domain)
sides = whereZero(boundary.getX()[0]) + whereZero(boundary.getX()[0] - width)

with multiscale(domain) as body:
    for done in range(body.commits, increments):
        trials = body.solve(
            held=(bottom + top) * [1, 1],
            movement=top * [0, -strain * height / increments],
            traction=-pressure * sides * domain.getNormal(),
            tolerance=0.02,
        )
        body.commit(strain=strain * (done + 1) / increments, stress=-body.reaction(top)[1] / width, trials=trials)
