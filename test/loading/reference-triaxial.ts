// The periodic triaxial test that Yade ran: test/fixtures/triaxial-periodic.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const folder = fileURLToPath(new URL('../fixtures/triaxial-periodic/', import.meta.url));
export const given = JSON.parse(readFileSync(`${folder}case.json`, 'utf8'));

export const curve = readFileSync(`${folder}curve.txt`, 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split(' ').map(Number))
  .map(([axial, ratio, volumetric]) => ({ axial, ratio, volumetric }));

export async function referenceSample({ Simulation, cundallStrack, readSpheres }, options = {}) {
  const [x, y, z] = given.cell_size;
  const sim = new Simulation({
    law: cundallStrack(),
    periodic: { x, y, z },
    damping: given.damping,
    timeStep: given.dt,
    ...options,
  });
  const material = sim.addMaterial({
    density: given.density,
    young: given.young,
    shearRatio: given.ks_over_kn,
    friction: given.friction_coefficient,
  });
  sim.addSpheres(await readSpheres(`${folder}spheres.txt`), { material });
  return sim;
}

/** Measures at each strain of Yade's curve, up to `end`. Compression is positive, as there. */
export async function compress(sim, end) {
  const lateral = { stress: -given.lateral_stress };
  sim.deform({ xx: lateral, yy: lateral, zz: { strainRate: -given.axial_strain_rate } });
  const rows = [];
  for (const { axial } of curve.filter((row) => row.axial <= end)) {
    await sim.run({ steps: Math.round(axial / given.axial_strain_rate / given.dt) - sim.step });
    const { stress, pressure, strain, volumetricStrain } = await sim.measure();
    const [xx, yy, zz] = [0, 1, 2].map((axis) => -stress[axis][axis]);
    rows.push({
      axial: -strain[2][2],
      ratio: (zz - (xx + yy) / 2) / pressure,
      volumetric: -volumetricStrain,
      lateralError:
        Math.max(Math.abs(xx + lateral.stress), Math.abs(yy + lateral.stress)) / given.lateral_stress,
    });
  }
  return rows;
}

export function worstGap(rows, name) {
  return Math.max(...rows.map((row, index) => Math.abs(row[name] - curve[index][name])));
}
