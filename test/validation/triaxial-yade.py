# The triaxial test of test/fixtures/triaxial-periodic in Yade, for its speed: yade -n -x -j1 THIS FOLDER STEPS
import json
import sys
import time

folder, steps = sys.argv[-2], int(sys.argv[-1])
case = json.load(open(folder + "case.json"))
O.periodic = True
O.cell.setBox(*case["cell_size"])
O.materials.append(
    FrictMat(
        young=case["young"],
        poisson=case["ks_over_kn"],
        density=case["density"],
        frictionAngle=atan(case["friction_coefficient"]),
    )
)
for line in open(folder + "spheres.txt").readlines()[1:]:
    x, y, z, radius = map(float, line.split())
    O.bodies.append(sphere((x, y, z), radius))
lateral, rate = -case["lateral_stress"], case["axial_strain_rate"]
O.engines = [
    ForceResetter(),
    InsertionSortCollider([Bo1_Sphere_Aabb()], verletDist=-0.05),
    InteractionLoop([Ig2_Sphere_Sphere_ScGeom()], [Ip2_FrictMat_FrictMat_FrictPhys()], [Law2_ScGeom_FrictPhys_CundallStrack()]),
    PeriTriaxController(goal=(lateral, lateral, -1), stressMask=3, dynCell=True, maxStrainRate=(5 * rate, 5 * rate, rate)),
    NewtonIntegrator(damping=case["damping"]),
]
O.dt = case["dt"]
start = time.time()
O.run(steps, True)
seconds = time.time() - start
stress = -getStress()
ratio = (stress[2, 2] - (stress[0, 0] + stress[1, 1]) / 2) / (stress.trace() / 3)
print("RESULT", seconds, log(case["cell_size"][2] / O.cell.size[2]), ratio)
