"""Drives two spheres in Yade along the paths of test/laws/: yade -x -n laws-yade.py PATHS.json RESULTS.json"""

import json
import math
import sys

YOUNG, ANGLE, DEPTH, STEP = 1e9, math.atan(0.5), 5e-9, 1e-6
TENSILE, COHESION = 150, 200
SOLID = dict(young=YOUNG, frictionAngle=ANGLE, density=2500)
HERTZ, LINEAR = dict(SOLID, poisson=0.25), dict(SOLID, poisson=0.4)


def laws(first, second):
    """By name: the material, and the functors of physics and of the law. Some strengths are on r^2, not pi r^2."""
    effective, normal = first * second / (first + second), 2 * YOUNG * first * second / (first + second)
    area = math.pi * first**2
    strong = dict(LINEAR, normalCohesion=math.pi * TENSILE, shearCohesion=math.pi * COHESION, isCohesive=True)

    def cohesive(viscosity=0, **more):
        return (CohFrictMat(**strong, **more), Ip2_CohFrictMat_CohFrictMat_CohFrictPhys(setCohesionNow=True),
                Law2_ScGeom6D_CohFrictPhys_CohesionMoment(useIncrementalForm=True, shear_creep=viscosity > 0, creep_viscosity=viscosity))

    def creep(ratio):
        return (FrictMat(**LINEAR), Ip2_FrictMat_FrictMat_ViscoFrictPhys(),
                Law2_ScGeom_ViscoFrictPhys_CundallStrack(shearCreep=True, viscosity=0.4 * normal * 2000 * STEP, creepStiffness=ratio))

    def concrete(softening):
        return (CpmMat(**LINEAR, sigmaT=COHESION, epsCrackOnset=5e-8, relDuctility=10, damLaw=softening),
                Ip2_CpmMat_CpmMat_CpmPhys(), Law2_ScGeom_CpmPhys_Cpm(omegaThreshold=0.999))

    def bridge(model):
        return (ViscElCapMat(kn=1e6, ks=1e6, cn=0, cs=0, frictionAngle=ANGLE, density=2500, Capillar=True, CapillarType=model,
                             Vb=1e-3 * (2 * effective)**3, gamma=0.07, theta=math.degrees(0.3)),
                Ip2_ViscElCapMat_ViscElCapMat_ViscElCapPhys(), Law2_ScGeom_ViscElCapPhys_Basic())

    return dict(
        dmt=lambda: (FrictMat(**HERTZ), Ip2_FrictMat_FrictMat_MindlinPhys(gamma=1e-4),
                     Law2_ScGeom_MindlinPhys_Mindlin(includeAdhesion=True)),
        luding=lambda: (LudingMat(k1=1e5, kp=5e5, kc=5e4, ks=2e5, PhiF=0.8 * DEPTH / effective, G0=0, frictionAngle=ANGLE, density=2500),
                        Ip2_LudingMat_LudingMat_LudingPhys(), Law2_ScGeom_LudingPhys_Basic()),
        linearShear=lambda: (FrictMat(**HERTZ), Ip2_FrictMat_FrictMat_MindlinPhys(),
                             Law2_ScGeom_MindlinPhys_HertzWithLinearShear(nonLin=0)),
        conicalDamage=lambda: (FrictMatCDM(**HERTZ, sigmaMax=1.5e5, alpha=1.4, c1=0.2, c2=1e-5),
                               Ip2_FrictMatCDM_FrictMatCDM_MindlinPhysCDM(), Law2_ScGeom_MindlinPhysCDM_HertzMindlinCDM()),
        dashpot=lambda: (FrictViscoMat(**LINEAR, betan=0.1), Ip2_FrictViscoMat_FrictViscoMat_FrictViscoPhys(),
                         Law2_ScGeom_FrictViscoPhys_CundallStrackVisco()),
        maxwellCreep=lambda: creep(0),
        standardCreep=lambda: creep(0.5),
        bubble=lambda: (BubbleMat(density=2500), Ip2_BubbleMat_BubbleMat_BubblePhys(),
                        Law2_ScGeom_BubblePhys_Bubble(surfaceTension=0.07)),
        brittleBond=lambda: cohesive(momentRotationLaw=True, alphaKr=2, alphaKtw=1, etaRoll=0.1, etaTwist=0.2),
        plasticBond=lambda: cohesive(fragile=False),
        creepingBond=lambda: cohesive(viscosity=0.4 * normal * 200 * STEP),
        joint=lambda: (JCFpmMat(**LINEAR, tensileStrength=TENSILE, cohesion=COHESION, jointNormalStiffness=2e10, jointShearStiffness=3e10,
                                jointTensileStrength=20, jointCohesion=30, jointFrictionAngle=math.atan(0.3), jointDilationAngle=0),
                       Ip2_JCFpmMat_JCFpmMat_JCFpmPhys(cohesiveTresholdIteration=1),
                       Law2_ScGeom_JCFpmPhys_JointedCohesiveFrictionalPM(smoothJoint=True)),
        bondAcrossGap=lambda: (JCFpmMat(**LINEAR, tensileStrength=TENSILE, cohesion=COHESION),
                               Ip2_JCFpmMat_JCFpmMat_JCFpmPhys(cohesiveTresholdIteration=1),
                               Law2_ScGeom_JCFpmPhys_JointedCohesiveFrictionalPM()),
        inelasticBond=lambda: (
            InelastCohFrictMat(**LINEAR, compressionModulus=YOUNG, tensionModulus=YOUNG / 2, shearModulus=0.4 * YOUNG, alphaKr=2, alphaKtw=1,
                               sigmaTension=50 * math.pi, sigmaCompression=1e20, shearCohesion=1e20, nuBending=25 * math.pi, nuTwist=50 * math.pi,
                               creepTension=0.1, creepBending=0.1, creepTwist=0.1, unloadTension=2, unloadBending=2, unloadTwist=2,
                               epsilonMaxTension=3 * 50 * area / (normal / 2) / first, epsilonMaxCompression=1, etaMaxBending=1e20, etaMaxTwist=1),
            Ip2_2xInelastCohFrictMat_InelastCohFrictPhys(), Law2_ScGeom6D_InelastCohFrictPhys_CohesionMoment()),
        concrete=lambda: concrete(1),
        linearConcrete=lambda: concrete(0),
        mortar=lambda: (MortarMat(**LINEAR, tensileStrength=math.pi * TENSILE, cohesion=math.pi * COHESION,
                                  compressiveStrength=math.pi * 250, ellAspect=2),
                        Ip2_MortarMat_MortarMat_MortarPhys(cohesiveThresholdIter=10**6), Law2_ScGeom_MortarPhys_Lourenco()),
        wire=lambda: (WireMat(**LINEAR, diameter=0.002, strainStressValues=[(0.002, 4e8), (0.01, 5e8), (0.05, 5.5e8)]),
                      Ip2_WireMat_WireMat_WirePhys(linkThresholdIteration=1), Law2_ScGeom_WirePhys_WirePM()),
        willett=lambda: bridge('Willett_numeric'),
        shortWillett=lambda: bridge('Willett_analytic'),
        lambert=lambda: bridge('Lambert'),
        rabinovich=lambda: bridge('Rabinovich'),
        soulie=lambda: bridge('Soulie'),
        lubrication=lambda: (FrictMat(**LINEAR), Ip2_FrictMat_FrictMat_LubricationPhys(eta=1e-3, eps=1e-3),
                             Law2_ScGeom_ImplicitLubricationPhys(resolution=0, theta=1, MaxDist=0.5)),
    )


def trace(name, first, second, overlap, joint, path):
    O.reset()
    O.dt = STEP
    material, physics, law = laws(first, second)[name]()
    # Bodies that are not dynamic have another effective mass. Without an integrator, these stay where they are put.
    ids = O.bodies.append([sphere((0, 0, -first), first, material=material), sphere((0, 0, second - overlap), second, material=material)])
    lower, upper = [O.bodies[index].state for index in ids]
    for side, body in ((-1, lower), (1, upper)) if joint else ():
        body.onJoint, body.joint, body.jointNormal1 = True, 1, side * Vector3(math.sin(joint), 0, math.cos(joint))
    kind = Ig2_Sphere_Sphere_ScGeom6D if 'ScGeom6D' in type(law).__name__ else Ig2_Sphere_Sphere_ScGeom
    lubricated = name == 'lubrication'
    geometry = kind(interactionDetectionFactor=1.3, avoidGranularRatcheting=not lubricated)
    O.engines = [ForceResetter(), InsertionSortCollider([Bo1_Sphere_Aabb(aabbEnlargeFactor=2)], verletDist=0),
                 InteractionLoop([geometry], [physics], [law])]
    O.step()
    # Forces are cleared only once they have been summed, which the integrator would do.
    O.forces.f(1, sync=True)
    geometry.interactionDetectionFactor = 1.3 if lubricated else 1 + 1e-12
    if name == 'plasticBond':
        O.interactions[0, 1].phys.unpMax = 1.5 * TENSILE * math.pi * first**2 / O.interactions[0, 1].phys.kn

    state, rows = dict(overlap=overlap, shear=0, bend=0, twist=0), []
    for leg in path:
        rate = {key: (leg.get(key, value) - value) / (leg['steps'] * STEP) for key, value in state.items()}
        state = {key: leg.get(key, value) for key, value in state.items()}
        common = -(rate['shear'] + second * rate['bend']) / (first + second)
        lower.angVel, upper.angVel = (0, common, -rate['twist'] / 2), (0, common + rate['bend'], rate['twist'] / 2)
        upper.vel = (0, 0, -rate['overlap'])
        for step in range(1, leg['steps'] + 1):
            upper.pos = upper.pos + upper.vel * STEP
            for body in (lower, upper):
                if body.angVel.norm() > 0:
                    body.ori = Quaternion(body.angVel.normalized(), body.angVel.norm() * STEP) * body.ori
            O.step()
            force, torque = O.forces.f(1, sync=True), O.forces.t(1)
            if step * leg['rows'] % leg['steps'] == 0:
                arm = second - (first + second - (upper.pos - lower.pos).norm()) / 2
                rows.append([force[2], -force[0], -(torque[1] + arm * force[0]), -torque[2]])
    return rows


with open(sys.argv[1]) as given, open(sys.argv[2], 'w') as results:
    json.dump({case['name']: trace(**case) for case in json.load(given)}, results)
