"""A solver in another process: a periodic pipe of liquid that moves as a plug, pushed by a pump and held back by grains.

external-solver.ts starts it, with the folder of scree_client.py as its argument.
"""

import struct
import sys
from array import array

sys.dont_write_bytecode = True
sys.path.insert(0, sys.argv[1])
from scree_client import serve

CELLS, LENGTH, WIDTH, DENSITY, PUMP = 8, 0.04, 0.01, 1000.0, 2000.0


class Plug:
    speed = 0.0

    def hello(self):
        centres = [part for cell in range(CELLS) for part in ((cell + 0.5) * LENGTH / CELLS, WIDTH / 2, WIDTH / 2)]
        return {
            "trades": "cells",
            "model": "dense",
            "density": DENSITY,
            "viscosity": 0.01,
            "min": [0, 0, 0],
            "max": [LENGTH, WIDTH, WIDTH],
            "centres": array("d", centres),
            "volumes": array("d", [LENGTH * WIDTH**2 / CELLS] * CELLS),
        }

    def step(self, request):
        # density du/dt = pump + source - drag u, as a mean over the pipe, with the drag implicit.
        inertia = DENSITY / request["span"]
        source, drag = sum(request["source"][0::3]) / CELLS, sum(request["drag"]) / CELLS
        self.speed = (inertia * self.speed + PUMP + source) / (inertia + drag)
        return {"velocity": array("d", [self.speed, 0, 0] * CELLS)}

    def save(self):
        return struct.pack("<d", self.speed)

    def restore(self, state):
        (self.speed,) = struct.unpack("<d", state)


serve(Plug())
