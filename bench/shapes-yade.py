# Steps a heap of shapes-case.ts in Yade: yade -n -x -j1 THIS FILE
import json
import sys
import time

from yade import log

# Its polyhedra warn at each step, which would be timed too.
log.setLevel("Default", log.ERROR)
heap = json.load(open(sys.argv[-1]))
kind, side, given = heap["kind"], heap["side"], heap["description"]
solid = dict(young=1e7, poisson=0.3, density=2500, frictionAngle=atan(0.3))
if kind == "polyhedra":
    # Its modulus is a force over the volume of the overlap: young / (pi r) in scree. Its `poisson` is a shear stiffness.
    material = PolyhedraMat(**dict(solid, young=3.9e8, poisson=3e3))
else:
    material = FrictMat(**solid)
O.materials.append(material)
for axis, place, sense in [(0, 0, 1), (0, side, -1), (1, 0, 1), (1, side, -1), (2, 0, 1)]:
    O.bodies.append(wall(place, axis, sense, material=material))

template = None
for grain in heap["grains"]:
    position, (x, y, z, w) = Vector3(grain["position"]), grain["orientation"]
    turn = Quaternion(w, x, y, z)
    if kind == "clumps":
        O.bodies.appendClumped([sphere(position + turn * Vector3(member["position"]), member["radius"]) for member in given], 8)
    elif kind == "polyhedra":
        from yade import polyhedra_utils

        body = polyhedra_utils.polyhedra(material, v=[turn * Vector3(point) for point in given])
        body.state.pos = position
        O.bodies.append(body)
    else:
        template = template or levelSetBody(
            "superellipsoid", extents=Vector3(given["halfAxes"]), epsilons=Vector2(0.5, 0.5), spacing=given["spacing"], nSurfNodes=given["nodes"]
        )
        body = Body(shape=template.shape, material=material)
        body.aspherical = True
        body.state.mass, body.state.inertia, body.state.pos, body.state.ori = template.state.mass, template.state.inertia, position, turn
        O.bodies.append(body)

friction = [Ip2_FrictMat_FrictMat_FrictPhys()], [Law2_ScGeom_FrictPhys_CundallStrack()]
if kind == "clumps":
    collider = InsertionSortCollider([Bo1_Sphere_Aabb(), Bo1_Wall_Aabb()])
    loop = InteractionLoop([Ig2_Sphere_Sphere_ScGeom(), Ig2_Wall_Sphere_ScGeom()], *friction)
elif kind == "polyhedra":
    collider = InsertionSortCollider([Bo1_Polyhedra_Aabb(), Bo1_Wall_Aabb()], verletDist=0.0002)
    loop = InteractionLoop(
        [Ig2_Polyhedra_Polyhedra_PolyhedraGeom(), Ig2_Wall_Polyhedra_PolyhedraGeom()],
        [Ip2_PolyhedraMat_PolyhedraMat_PolyhedraPhys()],
        [Law2_PolyhedraGeom_PolyhedraPhys_Volumetric()],
    )
else:
    collider = InsertionSortCollider([Bo1_LevelSet_Aabb(), Bo1_Wall_Aabb()], verletDist=0.0002)
    loop = InteractionLoop([Ig2_LevelSet_LevelSet_ScGeom(), Ig2_Wall_LevelSet_ScGeom()], *friction)
O.engines = [ForceResetter(), collider, loop, NewtonIntegrator(gravity=(0, 0, -9.81), damping=0.3)]
O.dt = heap["timeStep"]
O.run(20, True)
start = time.time()
O.run(heap["steps"], True)
seconds = time.time() - start
owner = lambda id: O.bodies[id].clumpId if O.bodies[id].isClumpMember else id
pairs = {(owner(contact.id1), owner(contact.id2)) for contact in O.interactions}
print("RESULT", json.dumps({"seconds": seconds, "contacts": len(pairs)}))
