"""The strength of a bonded prism in Yade, as in test/laws/bonded.ts: yade -x -n rock-yade.py TEST.json RESULTS.json"""

import json
import math
import sys
import time


def strength(test, speed, steps):
    O.reset()
    O.dt = test['timeStep']
    rock = O.materials.append(JCFpmMat(
        young=test['young'], poisson=test['shearRatio'], frictionAngle=math.atan(test['friction']), density=test['density'],
        tensileStrength=test['tensileStrength'], cohesion=test['cohesion']))
    for x, y, z, radius in test['spheres']:
        O.bodies.append(sphere((x, y, z), radius, material=rock, fixed=min(z, test['height'] - z) < test['grip']))
    bounds = Bo1_Sphere_Aabb(aabbEnlargeFactor=test['within'])
    geometry = Ig2_Sphere_Sphere_ScGeom(interactionDetectionFactor=test['within'])
    law = Law2_ScGeom_JCFpmPhys_JointedCohesiveFrictionalPM()
    O.engines = [ForceResetter(), InsertionSortCollider([bounds]),
                 InteractionLoop([geometry], [Ip2_JCFpmMat_JCFpmMat_JCFpmPhys(cohesiveTresholdIteration=1)], [law]),
                 NewtonIntegrator(damping=test['damping'])]
    O.step()
    bounds.aabbEnlargeFactor = geometry.interactionDetectionFactor = 1
    bonds = O.interactions.countReal()
    upper = [body for body in O.bodies if test['height'] - body.state.pos[2] < test['grip']]
    for body in upper:
        body.state.vel = (0, 0, speed)
    O.step()
    peak, started = 0, time.time()
    for _ in range(steps // test['every']):
        O.run(test['every'], True)
        peak = max(peak, abs(sum(O.forces.f(body.id)[2] for body in upper)) / test['side']**2)
    return dict(strength=peak, bonds=bonds, cracks=law.nbTensCracks + law.nbShearCracks, seconds=time.time() - started)


with open(sys.argv[1]) as given, open(sys.argv[2], 'w') as results:
    test, loadings = json.load(given)
    json.dump({name: strength(test, **loading) for name, loading in loadings.items()}, results)
