"""Outside solvers for the tests: solver.py CLIENT_FOLDER KIND [FAULT]"""

import os
import struct
import sys
import time
from array import array

sys.path.insert(0, sys.argv[1])
import scree_client

kind, fault = sys.argv[2], (sys.argv + [""])[3]
# Unequal cells along x, each of which has a velocity of its own and trades only with its spheres.
EDGES = [0, 0.001, 0.003, 0.004, 0.008, 0.012]
VOLUMES = [(high - low) * 0.006 * 0.009 for low, high in zip(EDGES, EDGES[1:])]


class Solver:
    state = array("d", [0] * 15)
    steps = 0

    def hello(self):
        centres = [part for low, high in zip(EDGES, EDGES[1:]) for part in ((low + high) / 2, 0.003, 0.0045)]
        mesh = {"centres": array("d", centres), "volumes": array("d", VOLUMES), "min": [0, 0, 0], "max": [0.012, 0.006, 0.009]}
        return {"trades": kind, "model": "dense", "density": 1000, "viscosity": 1e-3, **mesh}

    def step(self, request):
        self.steps += 1
        if self.steps == 2 and fault:
            if fault == "dies":
                os._exit(3)
            time.sleep(30 if fault == "hangs" else 0)
            return {"velocity": array("d", [float("nan")] * 15 if fault == "diverges" else [1 / (fault != "raises")])}
        if kind == "particles":
            self.state[0] += request["elapsed"]
            force = [-1e-4 * (part - 10 * self.state[0]) for part in request["velocity"]]
            return {"force": array("d", force), "timeStep": 10 * request["timeStep"], "dampingRate": 200}
        inertia = 1000 / request["span"]
        rows = zip(self.state, request["source"], (drag for drag in request["drag"] for _ in range(3)))
        self.state = array("d", [(inertia * old + source) / (inertia + drag) for old, source, drag in rows])
        return {"velocity": self.state}

    def save(self):
        return struct.pack("<15d", *self.state)

    def restore(self, state):
        self.state = array("d", struct.unpack("<15d", state))


if fault == "newer":
    scree_client.PROTOCOL = 2
scree_client.serve(Solver())
