// Edits, as the arguments of the commands of the same names in native/binding/commands.cpp.

import type { Vector } from '../scene/check.js';
import type { Edit } from '../scene/edits.js';
import { conductances } from '../scene/heat.js';
import { modes, type Loading } from '../scene/loading.js';
import type { Drive, Stroke } from '../scene/motions.js';
import { noSignal, type CheckedSignal } from '../scene/signals.js';
import type { WallDescription } from '../scene/walls.js';
import type { Arguments } from './addon.js';
import { shapeNumbers, structureNumbers } from './shape-numbers.js';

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

// These three follow the `archive` of each native type.

function signalNumbers({ mean, amplitude, frequency, phase, repeat, time, value }: CheckedSignal): number[] {
  return [mean, amplitude, frequency, phase / (2 * Math.PI), Number(repeat), time.length].concat(
    time,
    value.length,
    value,
  );
}

function driveNumbers(drive: Drive | undefined): number[] {
  const kind = drive ? 1 + ['travelTable', 'rateTable', 'servo', 'pid', 'support'].indexOf(drive.kind) : 0;
  const constants = Array.from({ length: 5 }, (_, index) => drive?.constants[index] ?? 0);
  const state = new Array<number>(6).fill(0);
  return [kind].concat(signalNumbers(drive?.signal ?? noSignal), constants, state);
}

function loadingNumbers({ faces, maxStrainRate, components }: Loading): number[] {
  return faces.concat(
    maxStrainRate,
    components.flatMap(({ mode, target, area }) => [modes.indexOf(mode)].concat(signalNumbers(target), area)),
  );
}

function motionArguments(motions: Stroke[]): Arguments {
  const belt = new Float64Array(3);
  for (const { axis, rate } of motions.filter(({ kind }) => kind === 'surface'))
    axis.forEach((part, index) => (belt[index] += part * rate));
  const moving = motions.filter(({ kind }) => kind !== 'surface');
  const strokes = moving.flatMap(({ kind, axis, center, rate, amplitude, frequency, phase }) => [
    Number(kind === 'about'),
    ...axis,
    ...center,
    rate,
    amplitude,
    frequency,
    phase / (2 * Math.PI),
  ]);
  return {
    belt,
    strokes: Float64Array.from(strokes),
    drives: Float64Array.from(moving.flatMap(({ drive }) => driveNumbers(drive))),
  };
}

/** `kernels` names the parts of a table of materials, with the path of a library for a user's own. */
export function editArguments(edit: Edit, kernels: string[]): Arguments {
  switch (edit.kind) {
    case 'setMaterials': {
      const { composition, ...table } = edit.table;
      return { ...table, ...composition, parts: composition && kernels };
    }
    case 'setJoints': {
      const { cell, ...joints } = edit.joints;
      return { ...joints, edges: Float64Array.from(cell.flat()) };
    }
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
    case 'setFaces':
      return { faces: Float64Array.from(edit.faces) };
    case 'setLoading':
      return { loading: Float64Array.from(loadingNumbers(edit.loading)) };
    case 'setHeat':
      return {
        conductance: edit.model ? 1 + conductances.indexOf(edit.model.conductance) : 0,
        initial: edit.model?.initialTemperature ?? 0,
        friction: edit.model?.frictionalHeating ?? false,
        viscous: edit.model?.viscousHeating ?? false,
      };
    case 'changeHeat':
      return { ids: edit.ids, ...edit.changes };
    case 'setShape':
      return { index: edit.index, numbers: edit.shape && shapeNumbers(edit.shape) };
    case 'addStructure':
      return { numbers: structureNumbers(edit.structure) };
    case 'setPressure':
    case 'setImmersion':
    case 'resetStrain':
    case 'removeSpheres':
    case 'removeWall':
      return edit;
  }
}
