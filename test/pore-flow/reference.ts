// The cases that Yade ran: test/fixtures/permeability and drainage. `api` is the package with its pore flow.

import { readFileSync } from 'node:fs';

const read = (path) => readFileSync(new URL(`../fixtures/${path}`, import.meta.url), 'utf8');
const table = (path) =>
  read(path)
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(' ').map(Number));

export const permeability = JSON.parse(read('permeability/case.json'));
export const drainage = JSON.parse(read('drainage/case.json'));
export const spheres = table('permeability/spheres.txt');

const faces = ['x-', 'x+', 'y-', 'y+', 'z-', 'z+'];
const worst = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** With every length times `unit`. */
export function referenceBed({ Simulation, cundallStrack }, unit = 1, options = {}) {
  const sim = new Simulation({ law: cundallStrack(), threads: 1, ...options });
  const material = sim.addMaterial({ density: 2600, young: 1e8, shearRatio: 0.5, friction: 0.5 });
  sim.addFaces({ min: [0, 0, 0], max: permeability.box_size.map((side) => side * unit) }, { material });
  const rows = spheres.map((row) => ({
    position: row.slice(0, 3).map((part) => part * unit),
    radius: row[3] * unit,
  }));
  sim.addSpheres(rows, { material, fixed: true });
  return sim;
}

/** The errors against Yade, each relative to its own scale. */
export async function compareFlow(api, variant) {
  const { viscosity, pressure_bottom: drop, probe_points: probes, box_size: box } = permeability;
  const { corner_spheres: corners, pores, [variant]: expected } = permeability.expected;
  const sim = referenceBed(api);
  const flow = sim.couple(
    api.poreFlow({ viscosity, slip: variant === 'slip', pressure: { 'z-': drop, 'z+': 0 } }),
  );
  await sim.run({ steps: 1 });
  const { fluidForce } = await sim.particles();
  const onFaces = await Promise.all(faces.map((face) => flow.force(face)));
  const wanted = table(`permeability/${expected.table}`);
  const mean = wanted.reduce((sum, force) => sum + Math.hypot(...force), 0) / wanted.length;
  const gaps = wanted.flatMap((force, id) =>
    corners.includes(id) ? [] : [force.map((part, axis) => fluidForce[3 * id + axis] - part)],
  );
  const load = drop * box[0] * box[1];
  const downstream =
    fluidForce.reduce((sum, part, at) => sum + (at % 3 === 2 ? part : 0), 0) +
    onFaces.slice(0, 4).reduce((sum, force) => sum + force[2], 0);
  const errors = {
    pores: (await flow.summary()).pores - pores,
    flux: worst([
      (await flow.flux('z-')) / expected.flux_in - 1,
      -(await flow.flux('z+')) / expected.flux_out - 1,
    ]),
    permeability: (await flow.permeability()) / expected.permeability - 1,
    pressure: worst(
      (await flow.pressureAt(probes)).map(
        (pressure, probe) => pressure / expected.probe_pressures[probe] - 1,
      ),
    ),
    force: worst(gaps.map((gap) => Math.hypot(...gap))) / mean,
    total: worst([0, 1, 2].map((axis) => gaps.reduce((sum, gap) => sum + gap[axis], 0))) / load,
    normalForce:
      worst(onFaces.map((force, face) => force[face >> 1] - expected.force_on_walls[face][face >> 1])) / load,
    balance: downstream / load - 1,
  };
  await sim.close();
  return errors;
}

export const drainageVariants = [
  'open_trapping',
  'open_no_trapping',
  'closed_trapping',
  'closed_no_trapping',
];

/** The largest gap in saturation over Yade's 147 levels. */
export async function compareDrainage(api, variant) {
  const curve = table('drainage/curve.txt');
  const sim = referenceBed(api);
  const phases = sim.couple(
    api.twoPhaseFlow({
      surfaceTension: drainage.surface_tension,
      sides: variant.split('_')[0],
      trapping: !variant.includes('no_'),
    }),
  );
  const saturations = await phases.retentionCurve(curve.map(([pressure]) => pressure));
  const { pores } = await phases.clusters();
  await sim.close();
  return {
    saturation: worst(
      saturations.map(
        (saturation, level) => saturation - curve[level][1 + drainageVariants.indexOf(variant)],
      ),
    ),
    wetPores: pores.reduce((sum, count) => sum + count, 0) - drainage.expected[variant].final_wet_pores,
  };
}
