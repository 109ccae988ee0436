// The penetration test of Dosta et al. 2024, Comput. Phys. Commun. 296, 109066.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { Simulation, hertzMindlin, readMesh, readSpheres } from 'scree';

const tolerance = 0.002;

/** The files load as they are, and the bed's last row, which is not a grain, is named. */
async function readInput(folder) {
  const drum = await readSpheres(join(folder, 'drum-particles.txt'));
  const drumWalls = await readMesh(join(folder, 'drum-walls.txt'));
  const walls = await readMesh(join(folder, 'penetration-walls.txt'));
  assert.deepEqual(
    [drum.count, drumWalls.triangles.length / 3, walls.triangles.length / 3],
    [38000, 1200, 56],
  );
  const bedPath = join(folder, 'penetration-25k-particles.txt');
  await assert.rejects(readSpheres(bedPath), /line 25002\b/);
  const bed = await readSpheres(bedPath, { limit: 25000 });
  assert.equal(bed.count, 25000);
  console.log('The input files load: 38,000 and 25,000 spheres; 1,200 and 56 triangles.');
  const table = await readFile(join(folder, 'penetration-25k-results.csv'));
  return { bed, walls, reference: parse(table, { columns: true, cast: true }) };
}

export async function penetration(folder) {
  const { bed, walls, reference } = await readInput(folder);
  // The customary Hertz-Mindlin dashpot, unclipped: clipping would call for a stronger one at the same restitution.
  const sim = new Simulation({
    law: hertzMindlin({ tension: true }),
    gravity: [0, 0, -9.81],
    timeStep: 5e-7,
  });
  const grain = sim.addMaterial({
    name: 'M1',
    density: 2500,
    young: 1e9,
    poisson: 0.2,
    friction: 0.3,
    restitution: 0.5,
  });
  const steel = sim.addMaterial({
    name: 'steel',
    density: 7200,
    young: 210e9,
    poisson: 0.2,
    friction: 0.5,
    restitution: 0.6,
  });
  sim.setPair(grain, steel, { friction: 0.2, restitution: 0.4 });
  sim.addWall(walls, { material: steel });
  sim.addSpheres(bed, { material: grain });
  const [ball] = sim.addSpheres([{ position: [0, 0, 0.06], radius: 0.01, velocity: [0, 0, -5] }], {
    material: steel,
  });

  const rows = [];
  for (const { t, z_liggghts, z_musen } of reference) {
    await sim.run({ time: t - sim.time });
    rows.push([t, (await sim.particles()).position[3 * ball + 2], z_liggghts, z_musen]);
  }
  await sim.close();

  console.log('Height of the ball (mm)\n  t (s)    scree LIGGGHTS    MUSEN');
  for (const [time, ...heights] of rows) {
    console.log(
      time.toFixed(3).padStart(7) + heights.map((height) => (1000 * height).toFixed(2).padStart(9)).join(''),
    );
  }
  for (const [index, code] of ['LIGGGHTS', 'MUSEN'].entries()) {
    const worst = Math.max(...rows.map((row) => Math.abs(row[1] - row[2 + index])));
    const passed = rows.length > 0 && worst <= tolerance;
    console.log(
      `${passed ? 'PASS' : 'FAIL'}: at most ${(1000 * worst).toFixed(2)} mm from ${code}; the limit is ${1000 * tolerance} mm.`,
    );
    if (!passed) process.exitCode = 1;
  }
}
