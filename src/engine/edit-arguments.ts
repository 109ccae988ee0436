// Edits, as the arguments of the commands of the same names in native/binding/commands.cpp.

import type { Vector } from '../scene/check.js';
import type { Edit } from '../scene/edits.js';
import type { Motion } from '../scene/motions.js';
import type { WallDescription } from '../scene/walls.js';
import type { Arguments } from './addon.js';

function triple(vector: Vector | undefined): Float64Array | undefined {
  return vector && Float64Array.from(vector);
}

function wallArguments({ shape, material, featureAngle }: WallDescription): Arguments {
  const common = { kind: shape.kind, material, featureCosine: Math.cos(featureAngle) };
  if (shape.kind === 'plane') return { ...common, point: triple(shape.point), normal: triple(shape.normal) };
  if (shape.kind === 'mesh') return { ...common, vertices: shape.vertices, triangles: shape.triangles };
  const [capFrom, capTo] = [!shape.open.includes('from'), !shape.open.includes('to')];
  return { ...common, from: triple(shape.from), to: triple(shape.to), radius: shape.radius, capFrom, capTo };
}

function motionArguments(motions: Motion[]): Arguments {
  const belt = new Float64Array(3);
  const strokes: number[] = [];
  for (const { kind, axis, center, rate, amplitude, frequency, phase } of motions) {
    if (kind === 'surface') axis.forEach((part, index) => (belt[index] += part * rate));
    else
      strokes.push(
        Number(kind === 'about'),
        ...axis,
        ...center,
        rate,
        amplitude,
        frequency,
        phase / (2 * Math.PI),
      );
  }
  return { belt, strokes: Float64Array.from(strokes) };
}

export function editArguments(edit: Edit): Arguments {
  switch (edit.kind) {
    case 'setMaterials':
      return { ...edit.table };
    case 'setConditions':
      return { gravity: triple(edit.gravity), damping: edit.damping, timeStep: edit.timeStep };
    case 'addSpheres':
      return { firstId: edit.firstId, material: edit.material, ...edit.batch };
    case 'changeSpheres': {
      const { blocked, ...vectors } = edit.changes;
      const triples = Object.entries(vectors).map(([name, vector]) => [name, triple(vector)] as const);
      return { ids: edit.ids, blocked, ...Object.fromEntries(triples) };
    }
    case 'addWall':
      return wallArguments(edit.wall);
    case 'setWallMotion':
      return { wall: edit.wall, ...motionArguments(edit.motions) };
    case 'removeSpheres':
    case 'removeWall':
      return edit;
  }
}
