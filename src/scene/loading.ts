// What `deform` asks for, checked against the boundaries that the sample has.

import * as v from 'valibot';
import { matrixSchema, type Cell } from './cell.js';
import { check, flag, options, positive, show, type VectorLike } from './check.js';
import { ScreeError } from './errors.js';
import type { Faces } from './faces.js';
import { faceNames } from './shapes.js';
import {
  checkSignal,
  highestOf,
  noSignal,
  requireNoJump,
  type CheckedSignal,
  type Signal,
  type TimeTable,
  type Wave,
} from './signals.js';

/** How one component is driven. Tension and extension are positive. */
export type Control =
  | {
      /** 1/s. For a shear component such as xz, it is dv_x/dz. */
      strainRate: Signal;
    }
  | {
      /** The time integral of that rate: a wave or a table, of which only the changes count. */
      strain: Wave | TimeTable;
    }
  | {
      /** Pa */
      stress: Signal;
      /** Of the face (m2), if the other boundaries do not give it. */
      area?: number;
    }
  | {
      /** This normal stress less the mean of the other two (Pa). */
      stressDifference: Signal;
    };

/** A component that is left out is held still. */
export interface Deformation {
  xx?: Control;
  yy?: Control;
  zz?: Control;
  xy?: Control;
  xz?: Control;
  yz?: Control;
  /** Three rows; entry [i][j] is dv_i/dx_j (1/s). A component that is also named above must be 0 here. */
  velocityGradient?: ArrayLike<VectorLike>;
  /** The normal components that are left out share the rate that keeps the volume. Default: false. */
  constantVolume?: boolean;
  /** Grows the spheres that are not fixed: to hold a mean stress (Pa), or at a rate, dr/dt over r (1/s). */
  growth?: { stress: Signal } | { rate: Signal };
  /** The most that a servo may use (1/s). Default: that of an inertial number of 0.01, or 5 times an imposed rate. */
  maxStrainRate?: number;
}

/** In the order of native/control/deformation.hpp. */
export const modes = ['still', 'strainRate', 'strain', 'balance', 'stress', 'stressDifference'] as const;

export interface Component {
  mode: (typeof modes)[number];
  target: CheckedSignal;
  area: number;
}

export interface Loading {
  faces: Faces;
  /** 0 for the default. */
  maxStrainRate: number;
  /** Entry 3 i + j is dv_i/dx_j; the last is the growth. */
  components: Component[];
}

/** What must stay as it is while a loading lasts. */
export interface Demands {
  /** Walls that it moves. */
  driven: number[];
  /** Those, and the walls that it measures from. */
  needed: number[];
  deformsCell: boolean;
  grows: boolean;
}

export const noDemands: Demands = { driven: [], needed: [], deformsCell: false, grows: false };

const still: Component = { mode: 'still', target: noSignal, area: 0 };
const growth = 9;
const units = { strainRate: '1/s', strain: 'a strain', stress: 'Pa', stressDifference: 'Pa' };
const named = ['xx', 'yy', 'zz', 'xy', 'xz', 'yz'] as const;
const any = v.optional(v.unknown());

const deformationOptions = options({
  xx: any,
  yy: any,
  zz: any,
  xy: any,
  xz: any,
  yz: any,
  velocityGradient: v.optional(matrixSchema('three rows of three finite numbers (1/s)')),
  constantVolume: v.optional(flag, false),
  growth: v.optional(options({ stress: any, rate: any })),
  maxStrainRate: v.optional(positive('1/s')),
});

const controlOptions = options({
  strainRate: any,
  strain: any,
  stress: any,
  stressDifference: any,
  area: v.optional(positive('m2')),
});

function refuse(reason: string): never {
  throw new ScreeError(`deform: ${reason}`);
}

function nameOf(index: number): string {
  return index === growth ? 'growth' : 'xyz'[Math.floor(index / 3)] + 'xyz'[index % 3];
}

function checkControl(name: string, input: unknown): Component {
  const { area, ...targets } = check(`deform: ${name}`, controlOptions, input);
  const given = (Object.keys(units) as (keyof typeof units)[]).filter((mode) => targets[mode] !== undefined);
  if (given.length !== 1)
    refuse(`${name} is ${show(input)}; give one of strainRate, strain, stress and stressDifference.`);
  const [mode] = given;
  const isNormal = name === 'growth' || name[0] === name[1];
  const target = checkSignal(`deform: ${name}.${mode}`, units[mode], targets[mode]);
  if (area !== undefined && mode !== 'stress') refuse(`${name}.area goes only with stress. Leave it out.`);
  if (mode === 'stressDifference' && !isNormal)
    refuse(`${name} is a shear component, and has no stressDifference. Use stress.`);
  if (mode === 'strain' && typeof targets.strain === 'number') {
    refuse(
      `${name}.strain is ${targets.strain}, which would be a jump. Give a table such as { time: [0, 1], value: ` +
        `[0, ${targets.strain}] }, or a strainRate.`,
    );
  }
  if (mode === 'strain') requireNoJump('deform', `${name}.strain`, target);
  if (mode === 'stress' && isNormal && highestOf(target) > 0) {
    refuse(
      `${name}.stress reaches ${highestOf(target)} Pa, a tension that the spheres cannot carry. Compression is ` +
        `negative: for a pressure of 100 kPa, give -1e5.`,
    );
  }
  return { mode, target, area: area ?? 0 };
}

function checkComponents(input: Deformation): Omit<Loading, 'faces'> {
  const given = check('deform', deformationOptions, input);
  const components = [...(given.velocityGradient?.flat() ?? new Array<number>(9).fill(0)), 0].map(
    (mean): Component =>
      mean === 0 ? still : { ...still, mode: 'strainRate', target: { ...noSignal, mean } },
  );
  for (const name of named) {
    const index = 3 * 'xyz'.indexOf(name[0]) + 'xyz'.indexOf(name[1]);
    if (given[name] === undefined) continue;
    if (components[index] !== still)
      refuse(`${name} is given twice: make it 0 in velocityGradient, or leave it out.`);
    components[index] = checkControl(name, given[name]);
  }
  if (given.growth) {
    const { stress, rate } = given.growth;
    if ((stress === undefined) === (rate === undefined))
      refuse(`growth is ${show(given.growth)}; give either stress or rate.`);
    components[growth] =
      rate === undefined
        ? checkControl('growth', { stress })
        : { ...still, mode: 'strainRate', target: checkSignal('deform: growth.rate', '1/s', rate) };
  }
  const free = [0, 4, 8].filter((index) => components[index] === still);
  if (given.constantVolume && free.length === 0)
    refuse('constantVolume needs a normal component to itself. Leave out one or two of xx, yy and zz.');
  if (given.constantVolume && components.slice(0, growth).every((component) => component === still)) {
    refuse(
      'constantVolume has nothing to balance, since the motion that a face has of its own does not count. Give ' +
        'that motion here, as in zz: { strainRate }.',
    );
  }
  if (given.constantVolume && free.length < 3)
    for (const index of free) components[index] = { ...still, mode: 'balance' };
  return { maxStrainRate: given.maxStrainRate ?? 0, components };
}

export function grows({ components }: Loading): boolean {
  return components[growth].mode !== 'still';
}

/** `faces` are the walls that can serve as such. */
export function checkLoading(
  input: Deformation,
  cell: Cell,
  faces: Faces,
): { loading: Loading; demands: Demands } {
  const loading = { faces, ...checkComponents(input) };
  const isPeriodic = (axis: number): boolean => cell.period[axis] < Infinity;
  const isWalled = (axis: number): boolean => faces[2 * axis] >= 0 && faces[2 * axis + 1] >= 0;
  const [driven, needed] = [new Set<number>(), new Set<number>()];
  const need = (axis: number, what: string, remedy = ''): void => {
    if (isPeriodic(axis)) return;
    if (!isWalled(axis)) {
      const [lower, upper] = faceNames.slice(2 * axis).map(show);
      refuse(
        `${what} needs the sample to be bounded along ${'xyz'[axis]}. Make that axis periodic, or add the faces ` +
          `${lower} and ${upper} with addFaces${remedy}.`,
      );
    }
    needed.add(faces[2 * axis]).add(faces[2 * axis + 1]);
  };

  let deformsCell = false;
  for (const [index, { mode, area }] of loading.components.entries()) {
    if (mode === 'still') continue;
    const [name, row, axis] = [nameOf(index), Math.floor(index / 3), index % 3];
    if ((mode === 'stress' && area === 0) || mode === 'stressDifference') {
      const hint = mode === 'stress' && index !== growth && !isPeriodic(axis);
      for (const each of [axis, 0, 1, 2])
        need(each, `${name}.${mode}`, hint && each !== axis ? ', or give area' : '');
    }
    if (index === growth) continue;
    need(axis, mode === 'balance' ? 'constantVolume' : name, mode === 'balance' ? `, or give ${name}` : '');
    if (isPeriodic(axis)) {
      if (area > 0) refuse(`${name}.area is for a face, and ${'xyz'[axis]} is periodic. Leave it out.`);
      if (!isPeriodic(row)) {
        refuse(
          `${name} would tilt the periodic axis ${'xyz'[axis]} into ${'xyz'[row]}, which is not periodic. Shear the ` +
            `other way, by entry [${axis}][${row}] of velocityGradient.`,
        );
      }
      deformsCell = true;
      continue;
    }
    driven.add(faces[2 * axis + 1]);
    // Shear tilts the faces across the direction of the flow.
    if (row !== axis && isWalled(row)) driven.add(faces[2 * row]).add(faces[2 * row + 1]);
  }
  return {
    loading,
    demands: {
      driven: [...driven],
      needed: [...new Set([...needed, ...driven])],
      deformsCell,
      grows: grows(loading),
    },
  };
}
