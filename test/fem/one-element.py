# A drained triaxial test of one hexahedron on rollers: INCREMENTS STRAIN PRESSURE FAULT
import os
import sys

import numpy
from esys.escript import FunctionOnBoundary, integrate, trace, whereZero
from esys.finley import Brick
from scree_escript import multiscale

increments, strain, pressure, fault = int(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3]), sys.argv[4]
domain = Brick(1, 1, 1)
x, on = domain.getX(), FunctionOnBoundary(domain).getX()
top = whereZero(x[2] - 1)
held = whereZero(x) + top * [0, 0, 1]
sides = whereZero(on[0] - 1) + whereZero(on[1] - 1)

with multiscale(domain) as body:
    for done in range(body.commits, increments):
        if done == 1 and fault == "dies":
            os.kill(os.getpid(), 9)
        if done == 1 and fault == "diverges":
            body.pool.trial(numpy.full(72, numpy.nan))
        height = numpy.exp(-strain * done / increments)
        movement = top * [0, 0, height * numpy.expm1(-strain / increments)]
        trials = body.solve(held, movement, -pressure * sides * domain.getNormal())
        volume = integrate(0 * body.stress[0, 0] + 1)
        axial = -integrate(body.stress[2, 2]) / volume
        body.commit(axial=axial, mean=-integrate(trace(body.stress)) / (3 * volume), trials=trials)
