// Describes a checkpoint, with no engine.

import { statSync } from 'node:fs';
import { inspect } from 'node:util';
import * as v from 'valibot';
import { openCheckpoint } from '../checkpoint/store.js';

export function info(path: string, { json }: { json?: boolean }): void {
  const { reader, physics, state, script } = openCheckpoint(path, v.unknown());
  // Reading a section verifies it.
  let snapshots = -1;
  do {
    while (reader.optional('spheres', v.unknown()));
    snapshots++;
  } while (reader.optional('snapshot', v.unknown()));
  reader.finish();
  const { scene, control, couplers = [], memory } = state;
  const law = scene.materials.law ?? physics.law;
  const facts = {
    format: reader.format,
    bytes: statSync(path).size,
    time: control.time,
    step: control.step,
    timeStep: control.review.timeStep,
    spheres: scene.sphereCount,
    law: law.parts?.map(({ kind }) => kind).join(' + ') ?? law.kind,
    gravity: scene.gravity,
    damping: scene.damping,
    cell:
      scene.cell ??
      physics.period.map((period, axis) =>
        [0, 1, 2].map((row) => (row === axis && period < Infinity ? period : 0)),
      ),
    materials: scene.materials.all,
    walls: scene.walls.flatMap((wall) =>
      wall ? [{ name: wall.name, shape: wall.shape.kind, material: wall.material }] : [],
    ),
    shapes: scene.shapes?.filter(Boolean).length ?? 0,
    structures: scene.structures?.map(({ plan }) => plan.kind) ?? [],
    couplers: couplers.map(({ name }) => name),
    memory: Object.keys(memory),
    snapshots,
    resumable: script !== undefined,
  };
  if (json) {
    console.log(JSON.stringify(facts, undefined, 2));
    return;
  }
  const units: Partial<Record<string, string>> = { time: ' s', timeStep: ' s', gravity: ' m/s2', cell: ' m' };
  const line = (value: unknown): string => inspect(value, { breakLength: Infinity, compact: true });
  for (const [name, value] of Object.entries(facts)) {
    const lines =
      name === 'law'
        ? [facts.law]
        : Array.isArray(value) && !units[name]
          ? value.map(line)
          : [line(value) + (units[name] ?? '')];
    console.log(name.padEnd(12) + (lines.join(`\n${' '.repeat(12)}`) || 'none'));
  }
}
