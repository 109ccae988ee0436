// Heaps of clumps, polyhedra and level sets on one core, beside Yade.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runOnOneCore } from './boxed-bed.js';
import { isInstalled } from './codes.js';
import type { Options } from './options.js';
import { kinds, openBox, shapeOf, type Heap, type HeapTiming, type Kind } from './shapes-case.js';
import { median, startTable } from './table.js';

/** Grains along a side of the box. Each heap starts as ten loose layers. */
const across: Record<Kind, number> = { clumps: 20, polyhedra: 6, 'level sets': 5 };

export async function settle(kind: Kind, steps: number): Promise<Heap> {
  const [[shape, description], count] = [shapeOf(kind), across[kind]];
  const side = 2 * shape.radius * count;
  const [sim, material] = openBox(side);
  const rows = Array.from({ length: 10 * count ** 2 }, (_, index) => ({
    position: [index % count, Math.floor(index / count) % count, Math.floor(index / count ** 2)].map(
      (place) => shape.radius * (2 * place + 1),
    ),
    velocity: [0.1 * Math.sin(7 * index), 0.1 * Math.cos(5 * index), -0.5],
  }));
  sim.addGrains(rows, { material, shape, orientation: 'random' });
  await sim.run({ time: 0.4 });
  const [{ position, orientation }, { timeStep }] = [await sim.particles(), await sim.measure()];
  await sim.close();
  const grains = rows.map((_, row) => ({
    position: Array.from(position.subarray(3 * row, 3 * row + 3)),
    orientation: Array.from(orientation.subarray(4 * row, 4 * row + 4)),
  }));
  return { kind, side, timeStep, steps, grains, description };
}

export async function compareShapes({ only, steps, repeats }: Options): Promise<void> {
  const codes = (['scree', 'yade'] as const).filter((code) => only.includes(code) && isInstalled(code));
  const printRow = startTable('Heaps on one core', [
    'Shape',
    'Grains',
    'Code',
    'Touching pairs',
    'A grain and step (µs)',
    'Times scree',
  ]);
  const folder = mkdtempSync(join(tmpdir(), 'scree-bench-'));
  try {
    for (const kind of kinds) {
      // Yade takes up to a second for a step of the other kinds.
      const [heap, path] = [
        await settle(kind, Math.ceil(steps / (kind === 'clumps' ? 1 : 10))),
        join(folder, 'heap.json'),
      ];
      writeFileSync(path, JSON.stringify(heap));
      const rounds = Array.from({ length: kind === 'polyhedra' ? 1 : repeats }, () =>
        codes.map((code) => runOnOneCore(code, 'shapes', path) as HeapTiming),
      );
      const seconds = codes.map((_, index) => median(rounds.map((round) => round[index].seconds)));
      for (const [index, code] of codes.entries()) {
        const each = (1e6 * seconds[index]) / (heap.steps * heap.grains.length);
        printRow(
          kind,
          heap.grains.length,
          code,
          rounds[0][index].contacts,
          each.toPrecision(3),
          (seconds[index] / seconds[0]).toFixed(1),
        );
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
