// Steps a heap of shapes-case.ts, from a file. shapes-yade.py does the same in Yade.
import { readFileSync } from 'node:fs';
import { openBox, shapeOf, type Heap, type HeapTiming } from './shapes-case.js';

const { kind, side, timeStep, steps, grains } = JSON.parse(readFileSync(process.argv[2], 'utf8')) as Heap;
const [sim, material] = openBox(side, timeStep);
sim.addGrains(grains, { material, shape: shapeOf(kind)[0] });
await sim.run({ steps: 20 });
const start = performance.now();
await sim.run({ steps });
const timing: HeapTiming = {
  seconds: (performance.now() - start) / 1000,
  contacts: (await sim.measure()).contacts,
};
console.log('RESULT', JSON.stringify(timing));
await sim.close();
