#!/usr/bin/env python3
"""Time LAMMPS, LIGGGHTS and Yade on the benchmark workloads, which workloads.ts sets up for scree.

Prints one JSON line for each peer: its Cundall number (spheres x steps / seconds of stepping,
set-up excluded) and the translational kinetic energy at the end.
"""

import argparse
import json
import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path

PERIOD = 0.024
YOUNG, POISSON, DENSITY, RESTITUTION, FRICTION = 2e7, 0.25, 2500, 0.5, 0.5
DT = 5e-6
FROZEN_BELOW = 0.003
TILT_DEGREES = {"bed": 0, "flow": 25}
# The neighbour-list margin at which each peer ran fastest, of the two to four tried.
SKIN = {
    "bed": {"lammps": 5e-5, "liggghts": 2.5e-5, "yade": 2.5e-5},
    "flow": {"lammps": 6e-4, "liggghts": 2e-4, "yade": 2e-4},
}

Sphere = list[float]


def spheres(workload: str, tiles: int) -> list[Sphere]:
    """Rows of x y z r vx vy vz wx wy wz, the frozen spheres first."""
    lines = (Path(__file__).parent / f"{workload}-tile.txt").read_text().splitlines()
    tile = [([float(w) for w in line.split()] + [0.0] * 6)[:10] for line in lines if line[0] != "#"]
    rows = [
        [s[0] + i * PERIOD, s[1] + j * PERIOD, *s[2:]]
        for i in range(tiles) for j in range(tiles) for s in tile
    ]
    return sorted(rows, key=lambda s: s[2] >= FROZEN_BELOW)


def gravity(workload: str) -> tuple[float, float, float]:
    tilt = math.radians(TILT_DEGREES[workload])
    return 9.81 * math.sin(tilt), 0.0, -9.81 * math.cos(tilt)


def lammps_data(rows: list[Sphere], side: float) -> str:
    atoms = (f"{i} 1 {2 * s[3]} {DENSITY} {s[0]} {s[1]} {s[2]}" for i, s in enumerate(rows, 1))
    speeds = (f"{i} " + " ".join(map(str, s[4:])) for i, s in enumerate(rows, 1))
    box = f"0 {side} xlo xhi\n0 {side} ylo yhi\n-0.002 0.1 zlo zhi"
    head = f"spheres\n\n{len(rows)} atoms\n1 atom types\n{box}"
    return "\n\n".join([head, "Atoms", "\n".join(atoms), "Velocities", "\n".join(speeds)]) + "\n"


def lammps_law(damping: float = 3e8) -> str:
    """LAMMPS's fastest Hertz style. Its dashpot is viscoelastic, so its damping is only similar."""
    shear = YOUNG / (2 * (1 + POISSON))
    kn, kt = 4 * shear / (3 * (1 - POISSON)), 4 * shear / (2 - POISSON)
    return f"pair_style gran/hertz/history {kn} {kt} {damping} NULL {FRICTION} 1"


LIGGGHTS_LAW = f"""fix m1 all property/global youngsModulus peratomtype {YOUNG}
fix m2 all property/global poissonsRatio peratomtype {POISSON}
fix m3 all property/global coefficientRestitution peratomtypepair 1 {RESTITUTION}
fix m4 all property/global coefficientFriction peratomtypepair 1 {FRICTION}
pair_style gran model hertz tangential history limitForce on"""


def time_lammps_family(peer: str, scene: str, cores: int, warmup: int, steps: int, cwd: Path) -> tuple[float, float]:
    (cwd / "in").write_text(f"{scene}thermo_style custom step ke\nrun {warmup}\nrun {steps}\n")
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", str(cores)]
    command = (launcher if cores > 1 else []) + ["lmp" if peer == "lammps" else "liggghts", "-in", "in"]
    energy, seconds = re.findall(r"(\S+)\s*\nLoop time of (\S+)", output_of(command, cwd))[-1]
    return float(seconds), float(energy)


def time_yade(scene: str, cores: int, warmup: int, steps: int, cwd: Path) -> tuple[float, float]:
    (cwd / "run.py").write_text(f"""import json, time
{scene}
O.run({warmup}, True)
start = time.time()
O.run({steps}, True)
seconds = time.time() - start
print("RESULT", seconds, sum(b.state.mass * b.state.vel.squaredNorm() for b in O.bodies if isinstance(b.shape, Sphere)) / 2)
""")
    seconds, energy = re.findall(r"RESULT (\S+) (\S+)", output_of(["yade", "-n", "-x", f"-j{cores}", "run.py"], cwd))[-1]
    return float(seconds), float(energy)


def output_of(command: list[str], cwd: Path) -> str:
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{command} failed:\n{done.stdout[-1000:]}{done.stderr[-1000:]}")
    return done.stdout


def run_lammps_family(peer: str, args: argparse.Namespace, rows: list[Sphere], cwd: Path) -> tuple[float, float]:
    is_lammps = peer == "lammps"
    (cwd / "data").write_text(lammps_data(rows, args.tiles * PERIOD))
    scene = f"""units si
atom_style sphere
boundary p p f
newton off
processors * * 1
{"comm_modify" if is_lammps else "communicate single"} vel yes
read_data data
neighbor {args.skin or SKIN[args.workload][peer]} bin
neigh_modify delay 0 every 1 check yes
{lammps_law() if is_lammps else LIGGGHTS_LAW}
pair_coeff * *
timestep {DT}
group mobile id > {sum(s[2] < FROZEN_BELOW for s in rows)}
fix g mobile gravity 9.81 vector {" ".join(map(str, gravity(args.workload)))}
fix i mobile nve/sphere
"""
    return time_lammps_family(peer, scene, args.cores, args.warmup, args.steps, cwd)


def run_yade(peer: str, args: argparse.Namespace, rows: list[Sphere], cwd: Path) -> tuple[float, float]:
    side = args.tiles * PERIOD
    (cwd / "rows.json").write_text(json.dumps(rows))
    scene = f"""O.periodic = True
O.cell.setBox({side}, {side}, 0.2)
O.materials.append(FrictMat(young={YOUNG}, poisson={POISSON}, density={DENSITY}, frictionAngle=atan({FRICTION})))
for s in json.load(open("rows.json")):
    body = sphere(s[:3], s[3], fixed=s[2] < {FROZEN_BELOW})
    body.state.vel, body.state.angVel = s[4:7], s[7:]
    O.bodies.append(body)
O.engines = [
    ForceResetter(),
    InsertionSortCollider([Bo1_Sphere_Aabb()], verletDist={args.skin or SKIN[args.workload][peer]}),
    InteractionLoop([Ig2_Sphere_Sphere_ScGeom()], [Ip2_FrictMat_FrictMat_MindlinPhys(en={RESTITUTION})],
                    [Law2_ScGeom_MindlinPhys_Mindlin()]),
    NewtonIntegrator(damping=0, gravity={gravity(args.workload)}),
]
O.dt = {DT}"""
    return time_yade(scene, args.cores, args.warmup, args.steps, cwd)


PEERS = {"lammps": run_lammps_family, "liggghts": run_lammps_family, "yade": run_yade}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workload", choices=TILT_DEGREES)
    parser.add_argument("--tiles", type=int, default=5, help="tiles a side, 4,000 spheres each")
    parser.add_argument("--cores", type=int, default=1)
    parser.add_argument("--warmup", type=int, default=20)
    parser.add_argument("--steps", type=int, default=300)
    parser.add_argument("--skin", type=float, help="override the tuned neighbour-list margin (m)")
    parser.add_argument("--peer", choices=PEERS, action="append")
    parser.add_argument("--write", type=Path, help="only write the initial state to this file")
    args = parser.parse_args()
    rows = spheres(args.workload, args.tiles)
    if args.write:
        lines = ["x y z r vx vy vz wx wy wz", *(" ".join(map(repr, s)) for s in rows)]
        args.write.write_text("\n".join(lines) + "\n")
        return
    for peer in args.peer or PEERS:
        with tempfile.TemporaryDirectory() as folder:
            seconds, energy = PEERS[peer](peer, args, rows, Path(folder))
        result = {"peer": peer, "spheres": len(rows), "cores": args.cores}
        print(json.dumps(result | {"cundall": round(len(rows) * args.steps / seconds), "kineticEnergy": energy}))


if __name__ == "__main__":
    main()
