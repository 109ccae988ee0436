# Hot water through a fixed bed in Yade's ThermalEngine, as heat-scree.ts does it: yade -n -x -j1 THIS FILE TIME STEP
import json
import sys
import time

path, duration, step = sys.argv[-3], float(sys.argv[-2]), float(sys.argv[-1])
O.materials.append(FrictMat(young=2e7, poisson=0.25, density=2500, frictionAngle=atan(0.5)))
rows = [[float(word) for word in line.split()] for line in open(path) if line[0] != "#"]
low = [min(row[axis] - row[3] for row in rows) for axis in range(3)]
high = [max(row[axis] + row[3] for row in rows) for axis in range(3)]
O.bodies.append(aabbWalls([Vector3(low), Vector3(high)], thickness=0))
ids = O.bodies.append([sphere(row[:3], row[3], fixed=True) for row in rows])
flow = FlowEngine(
    dead=True,
    viscosity=1e-3,
    useSolver=4,
    permeabilityFactor=1,
    clampKValues=False,
    meshUpdateInterval=-1,
    defTolerance=-1,
    bndCondIsPressure=[0, 0, 0, 0, 1, 1],
    bndCondValue=[0, 0, 0, 0, 50, 0],
    boundaryUseMaxMin=[0] * 6,
    thermalEngine=True,
    fluidRho=1000,
    fluidCp=4180,
    tZero=300,
    bndCondIsTemperature=[0, 0, 0, 0, 1, 0],
    thermalBndCondValue=[0, 0, 0, 0, 350, 0],
)
heat = ThermalEngine(
    dead=True,
    conduction=True,
    advection=True,
    fluidConduction=True,
    ignoreFictiousConduction=True,
    thermoMech=False,
    fluidThermoMech=False,
    solidThermoMech=False,
    useKernMethod=True,
    fluidK=0.6,
    particleT0=300,
    particleDensity=2500,
    particleK=2,
    particleCp=700,
    tsSafetyFactor=0,
)
contacts = [
    InsertionSortCollider([Bo1_Sphere_Aabb(), Bo1_Box_Aabb()], verletDist=0),
    InteractionLoop(
        [Ig2_Sphere_Sphere_ScGeom(), Ig2_Box_Sphere_ScGeom()],
        [Ip2_FrictMat_FrictMat_FrictPhys()],
        [Law2_ScGeom_FrictPhys_CundallStrack()],
    ),
]
O.engines = [ForceResetter(), *contacts, flow, heat]
O.dt = step
O.run(1, True)
# The spheres are fixed, so their contacts need no more work.
for engine in contacts:
    engine.dead = True

start = time.time()
flow.dead = False
flow.emulateAction()
heat.dead = False
steps, stable = round(duration / step), True
while steps > 0 and stable:
    O.run(min(steps, 50), True)
    steps -= 50
    stable = all(290 < O.bodies[id].state.temp < 360 for id in ids)
seconds = time.time() - start
masses = [row[3] ** 3 for row in rows]
mean = sum(mass * O.bodies[id].state.temp for mass, id in zip(masses, ids)) / sum(masses) if stable else 0
print("RESULT", json.dumps({"seconds": seconds, "stable": stable, "meanTemperature": mean}))
