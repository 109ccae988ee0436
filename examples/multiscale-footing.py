# The finite elements of multiscale-footing.ts: a rough, rigid footing sinks into a bed under a surcharge.
import sys

from esys.escript import FunctionOnBoundary, Scalar, whereNegative, whereZero
from esys.finley import ReadGmsh
from scree_escript import multiscale

domain = ReadGmsh(sys.argv[1], 2, integrationOrder=2)
settlement, surcharge, half_width = float(sys.argv[2]), float(sys.argv[3]), 0.5
increments = round(settlement / 0.0005)
x, y = domain.getX()[0], domain.getX()[1]
footing = whereZero(y) * whereNegative(x - half_width - 1e-6)
held = (footing + whereZero(y + 3)) * [1, 1] + (whereZero(x) + whereZero(x - 4)) * [1, 0]
beside = Scalar(0, FunctionOnBoundary(domain))
beside.setTaggedValue("beside", 1)

with multiscale(domain) as body:
    for done in range(body.commits, increments):
        traction = -surcharge * beside * domain.getNormal()
        trials = body.solve(held, footing * [0, -settlement / increments], traction, tolerance=0.01)
        pressure = -body.reaction(footing)[1] / half_width
        body.commit(settlement=settlement * (done + 1) / increments, pressure=pressure, trials=trials)
