# A solver of solids with no finite elements: a rigid square on a spring, which may also turn at a given rate.
# MASS STIFFNESS SPIN FAULT
import math
import os
import struct
import sys
from array import array

sys.path.insert(0, os.path.join(os.path.dirname(__file__), "../../couplers/external"))
from scree_client import serve

mass, stiffness, spin = map(float, sys.argv[1:4])
fault = sys.argv[4]
# The first node is in no triangle.
nodes = [(9, 9)] + [(0.05 * i - 0.1, 0.05 * j - 0.1) for j in range(5) for i in range(5)]
corners = [1 + i + 5 * j + step for j in range(4) for i in range(4) for step in (0, 1, 6, 0, 6, 5)]


class Block:
    height = speed = impulse = 0.0

    def hello(self):
        return {"trades": "surface", "nodes": array("d", [part for x, y in nodes for part in (x, y, 0)]), "triangles": array("d", corners)}

    def step(self, request):
        span, end = request["span"], request["time"] + request["span"]
        if end > 0.001 and fault == "dies":
            os._exit(3)
        force = sum(request["force"][2::3])
        change = span * (force - stiffness * (self.height + span * self.speed / 2)) / (mass + stiffness * span**2 / 4)
        self.height += span * (self.speed + change / 2)
        self.speed += change
        self.impulse += span * force
        cos, sin = math.cos(spin * end), math.sin(spin * end)
        turned = [(cos * x - sin * y, sin * x + cos * y) for x, y in nodes]
        height = math.inf if end > 0.001 and fault == "diverges" else self.height
        return {
            "position": array("d", [part for x, y in turned for part in (x, y, height)]),
            "velocity": array("d", [part for x, y in turned for part in (-spin * y, spin * x, self.speed)]),
            "values": {"speed": self.speed, "impulse": self.impulse},
        }

    def save(self):
        return struct.pack("3d", self.height, self.speed, self.impulse)

    def restore(self, state):
        self.height, self.speed, self.impulse = struct.unpack("3d", state)


serve(Block())
