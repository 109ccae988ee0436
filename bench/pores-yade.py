# One measurement of Yade's FlowEngine, as pores-scree.ts makes of scree: yade -n -x -j1 THIS FILE
import json
import resource
import sys
import time

O.materials.append(FrictMat(young=2e7, poisson=0.25, density=2500, frictionAngle=atan(0.5)))
rows = [[float(word) for word in line.split()] for line in open(sys.argv[-1]) if line[0] != "#"]
low = [min(row[axis] - row[3] for row in rows) for axis in range(3)]
high = [max(row[axis] + row[3] for row in rows) for axis in range(3)]
O.bodies.append(aabbWalls([Vector3(low), Vector3(high)], thickness=0))
O.bodies.append([sphere(row[:3], row[3]) for row in rows])
flow = FlowEngine(
    dead=True,
    viscosity=1e-3,
    useSolver=4,
    permeabilityFactor=1,
    clampKValues=False,
    meshUpdateInterval=-1,
    defTolerance=-1,
    bndCondIsPressure=[0, 0, 0, 0, 1, 1],
    bndCondValue=[0, 0, 0, 0, 100, 0],
    boundaryUseMaxMin=[0] * 6,
)
O.engines = [
    ForceResetter(),
    InsertionSortCollider([Bo1_Sphere_Aabb(), Bo1_Box_Aabb()], verletDist=1e-4),
    InteractionLoop(
        [Ig2_Sphere_Sphere_ScGeom(), Ig2_Box_Sphere_ScGeom()],
        [Ip2_FrictMat_FrictMat_MindlinPhys(en=0.5)],
        [Law2_ScGeom_MindlinPhys_Mindlin()],
    ),
    flow,
    NewtonIntegrator(damping=0, gravity=(0, 0, -9.81)),
]
O.dt = 5e-6
O.run(1, True)


def seconds_for(steps):
    start = time.time()
    O.run(steps, True)
    return (time.time() - start) / steps


dry = seconds_for(10)
flow.dead = False
first = seconds_for(1)
flux, pores = abs(flow.getBoundaryFlux(4)), flow.nCells()
step = seconds_for(20)
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
print("RESULT", json.dumps({"pores": pores, "first": first, "step": step, "dry": dry, "peakBytes": peak, "flux": flux}))
