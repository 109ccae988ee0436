// The three cases of Dosta et al. 2024, Comput. Phys. Commun. 296, 109066.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { densePacking, plane, readMesh, readSpheres, readTable, region, sizes } from 'scree';
import { plot } from 'scree/plot';
import { dostaDrum, dostaScene } from '../../bench/dosta.js';
import { runParts, within } from './verdict.js';

const resources = { ranks: 2, threads: 1 };
const codes = { LIGGGHTS: 'liggghts', MUSEN: 'musen' };

/** The rows of a table of results up to a time, and each code's column whose name starts with `prefix`. */
async function results(folder, name, end) {
  const table = await readTable(join(folder, name));
  const time = table.column('t').filter((each) => each < end + 1e-9);
  const curves = (prefix) =>
    Object.fromEntries(
      Object.entries(codes).map(([code, ending]) => [
        code,
        { x: time, y: table.column(`${prefix}_${ending}`).slice(0, time.length) },
      ]),
    );
  return { time, curves };
}

const worst = (found, { y }) => Math.max(...found.map((value, row) => Math.abs(value - y[row])));

async function drum(folder) {
  const { time, curves } = await results(folder, 'drum-results.csv', 0.6);
  const sim = await dostaDrum(folder, resources);
  const counts = { m1: [], m2: [] };
  for (const end of time) {
    await sim.run({ time: end - sim.time });
    const { material, position } = await sim.particles();
    const inZone = material.filter((_, row) => position[3 * row] < 0 && position[3 * row + 2] < 0);
    for (const [index, list] of Object.values(counts).entries())
      list.push(inZone.filter((each) => each === index).length);
    console.log(`${end} s: ${counts.m1.at(-1)} of M1 and ${counts.m2.at(-1)} of M2 are in zone 2.`);
  }
  console.log(`The time step is ${(await sim.measure()).timeStep.toPrecision(3)} s.`);
  await sim.close();
  for (const [kind, total] of [
    ['m1', 30000],
    ['m2', 8000],
  ]) {
    const [name, reference] = [kind.toUpperCase(), curves(`${kind}_zone2`)];
    for (const code in codes)
      within(
        `Beside ${code}, the share of ${name} in zone 2`,
        worst(counts[kind], reference[code]) / total,
        0.03,
      );
    await plot(
      `out/dosta-drum-${kind}`,
      { time, scree: counts[kind] },
      { y: { [`Grains of ${name} in zone 2`]: 'scree' }, reference },
    );
  }
}

/** The published packing is not at hand. This one is as deep, and settles on a plug. */
async function silo(folder) {
  const [count, radius, orifice] = [100_000, 0.002, -0.0554222];
  const { time, curves } = await results(folder, 'silo-large-m1-results.csv', 0.5);
  const [sim, { first, steel }] = dostaScene(resources);
  sim.addWall(await readMesh(join(folder, 'silo-large-walls.txt')), { material: steel });
  const plug = sim.addWall(plane({ point: [0, 0, orifice], normal: [0, 0, 1] }), { material: steel });
  const column = region.cylinder({ from: [0, 0, orifice], to: [0, 0, 0.19], radius: 0.0999 });
  const packing = await densePacking({ region: column, sizes: sizes.constant({ radius }), porosity: 0.4 });
  const isInCone = ({ position: [x, y, z] }) =>
    Math.hypot(x, y) < 0.0299 + (z - orifice) - Math.SQRT2 * radius;
  const spheres = [...packing].filter(isInCone).sort((a, b) => a.position[2] - b.position[2]);
  assert.ok(spheres.length >= count);
  sim.addSpheres(spheres.slice(0, count), { material: first });
  await sim.run({ time: 0.05 });
  plug.remove();
  sim.addOutlet({
    region: region.box({ min: [-Infinity, -Infinity, -Infinity], max: [Infinity, Infinity, orifice - 0.02] }),
  });
  const [start, left] = [sim.time, []];
  for (const end of time) {
    await sim.run({ time: start + end - sim.time });
    left.push(
      (await sim.particles()).position.filter((height, at) => at % 3 === 2 && height > orifice).length,
    );
    console.log(`${end} s: ${left.at(-1)} remain.`);
  }
  console.log(`The time step is ${(await sim.measure()).timeStep.toPrecision(3)} s.`);
  await sim.close();
  const [rateOf, reference] = [(list) => (list[0] - list.at(-1)) / 0.4, curves('remaining')];
  for (const code in codes)
    within(
      `Beside ${code}, the rate of ${rateOf(left).toFixed(0)} a second`,
      rateOf(left) / rateOf(reference[code].y) - 1,
      0.05,
    );
  await plot('out/dosta-silo', { time, scree: left }, { y: { 'Grains in the silo': 'scree' }, reference });
}

async function penetration(folder) {
  const { time, curves } = await results(folder, 'penetration-25k-results.csv', Infinity);
  const [sim, { first, steel }] = dostaScene({ ...resources, timeStep: 5e-7 });
  sim.addWall(await readMesh(join(folder, 'penetration-walls.txt')), { material: steel });
  // The bed's last row is not a grain, and is named.
  const bed = join(folder, 'penetration-25k-particles.txt');
  await assert.rejects(readSpheres(bed), /line 25002\b/);
  sim.addSpheres(await readSpheres(bed, { limit: 25000 }), { material: first });
  const [ball] = sim.addSpheres([{ position: [0, 0, 0.06], radius: 0.01, velocity: [0, 0, -5] }], {
    material: steel,
  });
  const heights = [];
  for (const end of time) {
    await sim.run({ time: end - sim.time });
    heights.push((await sim.particles()).position[3 * ball + 2]);
  }
  await sim.close();
  const reference = curves('z');
  for (const code in codes)
    within(`Beside ${code}, the height of the ball (m)`, worst(heights, reference[code]), 0.002);
  await plot(
    'out/dosta-penetration',
    { time, scree: heights },
    { y: { 'Height of the ball (m)': 'scree' }, reference },
  );
}

export const dosta = (folder, names) => runParts({ drum, silo, penetration }, names, folder);
