// A long run of the fuzzer, and a soak of a million steps.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { Simulation, hertzMindlin, plane, region, sizes } from 'scree';
import { fuzz, quickCounts } from '../checks/fuzz.js';
import { verdict, within } from './verdict.js';

export async function longFuzz(times) {
  for (const [target, quick] of Object.entries(quickCounts)) {
    const faults = await fuzz(target, quick, quick * (1 + Number(times)));
    verdict(faults.length === 0, [`${quick * times} cases of ${target}`, ...faults].join('\n  '));
  }
}

/** Grains rain on a slope, and leave at its foot. */
export async function soak() {
  const sim = new Simulation({
    law: hertzMindlin(),
    gravity: [5, 0, -8],
    periodic: { y: 0.02 },
    ranks: 3,
    threads: 1,
  });
  const material = sim.addMaterial({
    density: 2500,
    young: 1e7,
    poisson: 0.25,
    friction: 0.5,
    restitution: 0.4,
  });
  sim.addWall(plane({ point: [0, 0, 0], normal: [0, 0, 1] }), { material });
  const inlet = sim.addInlet({
    region: region.box({ min: [0, -Infinity, 0.01], max: [0.03, Infinity, 0.04] }),
    sizes: sizes.uniform({ minRadius: 0.0015, maxRadius: 0.0025 }),
    material,
    numberRate: 1000,
  });
  const outlet = sim.addOutlet({
    region: region.box({ min: [-1, -Infinity, -1], max: [0.15, Infinity, 1] }),
    outside: true,
  });
  const memory = [];
  for (let tenth = 0; tenth < 10; tenth++) {
    await sim.run({ steps: 100_000 });
    const workers = execFileSync('pgrep', ['-P', String(process.pid), '-f', 'worker'], { encoding: 'utf8' })
      .trim()
      .split('\n');
    const sizeOf = (pid) =>
      Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1000;
    memory.push([process.pid, ...workers].reduce((sum, pid) => sum + sizeOf(pid), 0));
  }
  const { spheres, mass } = await sim.measure();
  console.log(
    `Resident memory of the three ranks, at each 100,000 steps (MB): ${memory.map(Math.round).join(' ')}`,
  );
  verdict(
    inlet.count === outlet.count + spheres && outlet.count > 1000,
    `${inlet.count} spheres came, ${outlet.count} left and ${spheres} stay.`,
  );
  within('The balance of mass', (outlet.mass + mass) / inlet.mass - 1, 1e-12);
  within(
    'The memory of the last third, from that of the third before,',
    Math.max(...memory.slice(7)) / Math.max(...memory.slice(4, 7)) - 1,
    0.05,
  );
  await sim.close();
}
