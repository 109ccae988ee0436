#!/usr/bin/env python3
"""Steps a case of dry-cases.ts in another code: CODE FILE CORES [SKIN]. Prints what dry-scree.ts does."""

import json
import sys
import tempfile
from pathlib import Path

from peers import LIGGGHTS_LAW, lammps_law, time_lammps_family, time_yade

# The neighbour-list margin at which each peer ran fastest, of three or four tried (m).
SKIN = {
    "drum": {"liggghts": 2e-5, "yade": 2e-5},
    "graded": {"lammps": 1e-4},
    "gas": {"lammps": 7e-4, "liggghts": 1e-3},
    "triaxial": {"lammps": 1.5e-4, "yade": 2e-5},
}


def lammps_input(code: str, case: dict, skin: float, folder: Path) -> str:
    name, sides, rows = case["name"], case["sides"], case["spheres"]
    shift = 0.5 if name == "drum" else 0
    kind = lambda row: 2 if name == "drum" and row[3] > 0.0015 else 1
    density = lambda row: 2600 if name == "triaxial" else 2000 if kind(row) == 2 else 2500
    box = "\n".join(f"{-shift * side} {(1 - shift) * side} {axis}lo {axis}hi" for axis, side in zip("xyz", sides))
    atoms = "\n".join(f"{i} {kind(s)} {2 * s[3]} {density(s)} {s[0]} {s[1]} {s[2]}" for i, s in enumerate(rows, 1))
    speeds = "\n".join(f"{i} {s[4]} {s[5]} {s[6]} 0 0 0" for i, s in enumerate(rows, 1))
    types = 3 if name == "drum" else 1
    (folder / "data").write_text(f"spheres\n\n{len(rows)} atoms\n{types} atom types\n{box}\n\nAtoms\n\n{atoms}\n\nVelocities\n\n{speeds}\n")

    search = f"neighbor {skin} bin"
    law = (lammps_law() if code == "lammps" else LIGGGHTS_LAW) + "\npair_coeff * *"
    if name == "graded":
        # The usual dashpot is unstable between the largest spheres.
        law = lammps_law(6e7) + "\npair_coeff * *"
        search = f"neighbor {skin} multi\nneigh_modify collection/interval 3 0.004 0.009 0.0201\ncomm_modify mode multi reduce/multi"
    if name == "triaxial":
        # Its walls have no servo, so they stand still, which spares it work.
        springs = "9e4 4.5e4 0 0"
        walls = "\n".join(f"fix {axis} all wall/gran hooke/history {springs} 0 0 {axis}plane 0 {side}" for axis, side in zip("xyz", sides))
        law = f"pair_style gran/hooke/history {springs} 0.5 0\npair_coeff * *\n{walls}"
    if name == "drum":
        corners = [case["triangles"][at : at + 3] for at in range(0, len(case["triangles"]), 3)]
        facets = ("".join(f"vertex {x} {y} {z}\n" for x, y, z in corners[at : at + 3]) for at in range(0, len(corners), 3))
        (folder / "drum.stl").write_text("solid\n" + "".join(f"facet normal 0 0 0\nouter loop\n{f}endloop\nendfacet\n" for f in facets) + "endsolid\n")
        law = """hard_particles yes
fix m1 all property/global youngsModulus peratomtype 1e9 5e8 210e9
fix m2 all property/global poissonsRatio peratomtype 0.2 0.2 0.2
fix m3 all property/global coefficientRestitution peratomtypepair 3 0.5 0.45 0.4 0.45 0.4 0.4 0.4 0.4 0.6
fix m4 all property/global coefficientFriction peratomtypepair 3 0.3 0.2 0.2 0.2 0.4 0.2 0.2 0.2 0.5
pair_style gran model hertz tangential history
pair_coeff * *
fix drum all mesh/surface file drum.stl type 3
fix wall all wall/gran model hertz tangential history mesh n_meshes 1 meshes drum
fix turn all move/mesh mesh drum rotate origin 0 0 0 axis 0 -1 0 period 3.14159265359
fix g all gravity 9.81 vector 0 0 -1"""
    return f"""units si
atom_style sphere
boundary {"p p p" if name in ("graded", "gas") else "f f f"}
newton {"on" if name == "graded" else "off"}
{"processors * 1 1" if name == "drum" else ""}
{"comm_modify" if code == "lammps" else "communicate single"} vel yes
read_data data
{search}
neigh_modify delay 0 every 1 check yes
timestep {case["timeStep"]}
{law}
fix i all nve/sphere
"""


YADE_SCENES = {
    "drum": """
first, second, steel = (O.materials.append(FrictMat(young=e, poisson=0.2, density=d)) for e, d in [(1e9, 2500), (5e8, 2000), (210e9, 7200)])
O.bodies.append([sphere(s[:3], s[3], material=first if s[3] < 0.0015 else second) for s in case["spheres"]])
corners = [Vector3(case["triangles"][at : at + 3]) for at in range(0, len(case["triangles"]), 3)]
drum = O.bodies.append([facet(corners[at : at + 3], material=steel) for at in range(0, len(corners), 3)])
pairs = lambda *values: MatchMaker(matches=[(*pair, value) for pair, value in zip([(0, 0), (0, 1), (1, 1), (0, 2), (1, 2)], values)])
physics = Ip2_FrictMat_FrictMat_MindlinPhys(frictAngle=pairs(*map(atan, (0.3, 0.2, 0.4, 0.2, 0.2))), en=pairs(0.5, 0.45, 0.4, 0.4, 0.4))
O.engines = [
    ForceResetter(),
    InsertionSortCollider([Bo1_Sphere_Aabb(), Bo1_Facet_Aabb()], verletDist=skin),
    InteractionLoop([Ig2_Sphere_Sphere_ScGeom(), Ig2_Facet_Sphere_ScGeom()], [physics], [Law2_ScGeom_MindlinPhys_Mindlin()]),
    RotationEngine(ids=drum, rotationAxis=(0, -1, 0), angularVelocity=2, rotateAroundZero=True),
    NewtonIntegrator(damping=0, gravity=(0, 0, -9.81)),
]""",
    "triaxial": """
smooth, sand = (O.materials.append(FrictMat(young=1e8, poisson=0.5, density=2600, frictionAngle=atan(f))) for f in (0, 0.5))
O.bodies.append(aabbWalls([Vector3.Zero, Vector3(case["sides"])], thickness=0, material=smooth))
O.bodies.append([sphere(s[:3], s[3], material=sand) for s in case["spheres"]])
O.engines = [
    ForceResetter(),
    InsertionSortCollider([Bo1_Sphere_Aabb(), Bo1_Box_Aabb()], verletDist=skin),
    InteractionLoop([Ig2_Sphere_Sphere_ScGeom(), Ig2_Box_Sphere_ScGeom()], [Ip2_FrictMat_FrictMat_FrictPhys()], [Law2_ScGeom_FrictPhys_CundallStrack()]),
    TriaxialStressController(stressMask=3, goal1=-1e5, goal2=-1e5, goal3=-2, internalCompaction=False, thickness=0),
    NewtonIntegrator(damping=0.2),
]""",
}


def main() -> None:
    code, path, cores = sys.argv[1], Path(sys.argv[2]).resolve(), int(sys.argv[3])
    case = json.loads(path.read_text())
    skin = float(sys.argv[4]) if len(sys.argv) > 4 else SKIN[case["name"]][code]
    steps = case["steps"] // 3 if code == "yade" else case["steps"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if code == "yade":
            scene = f"case, skin = json.load(open({str(path)!r})), {skin}\n{YADE_SCENES[case['name']]}\nO.dt = case['timeStep']"
            seconds, energy = time_yade(scene, cores, case["warmup"], steps, folder)
        else:
            seconds, energy = time_lammps_family(code, lammps_input(code, case, skin, folder), cores, case["warmup"], steps, folder)
    print(json.dumps({"cundall": len(case["spheres"]) * steps / seconds, "kineticEnergy": energy}))


if __name__ == "__main__":
    main()
