import { isList, show } from '../../scene/check.js';
import { ScreeError } from '../../scene/errors.js';
import { columnWidths, densityOf, type Box } from './loaded-spheres.js';

type Numbers = ArrayLike<number>;

/** Flat arrays, as `readSpheres` and `particles` give them. */
export interface WritableSpheres extends Box {
  readonly count: number;
  readonly position: Numbers;
  readonly radius: Numbers;
  readonly velocity?: Numbers;
  readonly angularVelocity?: Numbers;
  /** From 1. */
  readonly type?: Numbers;
  /** From 0. */
  readonly material?: Numbers;
  readonly density?: Numbers;
  readonly mass?: Numbers;
  /** From 1. */
  readonly atomId?: Numbers;
  /** From 0. */
  readonly id?: Numbers;
  readonly image?: Numbers;
}

/** One column of a file. */
export type Field = readonly [name: string, value: (row: number) => number];

const widths = { ...columnWidths, mass: 1, id: 1 };

export function refusal(message: string): ScreeError {
  return new ScreeError(`writeSpheres: ${message}`);
}

export function checkSpheres(spheres: unknown): WritableSpheres {
  const given = (typeof spheres === 'object' ? (spheres ?? {}) : {}) as Record<string, unknown>;
  const { count } = given;
  if (typeof count !== 'number' || !Number.isInteger(count)) {
    throw refusal(
      `the spheres are ${show(spheres)}; give the result of await readSpheres() or await sim.particles().`,
    );
  }
  if (count < 1) throw refusal('there are no spheres to write.');
  for (const [name, width] of Object.entries(widths)) {
    const column = given[name];
    if (column === undefined && name !== 'position' && name !== 'radius') continue;
    if (!isList(column) || column.length !== width * count) {
      throw refusal(`${name} is ${show(column)}; it must hold ${width} x ${count} numbers.`);
    }
    const positive = ['radius', 'density', 'mass'].includes(name);
    const whole = ['type', 'material', 'atomId', 'id', 'image'].includes(name);
    for (let at = 0; at < column.length; at++) {
      const value = column[at];
      if ((whole ? Number.isSafeInteger(value) : Number.isFinite(value)) && (!positive || Number(value) > 0))
        continue;
      const wanted = positive ? 'a number above 0' : whole ? 'a whole number' : 'a finite number';
      throw refusal(`${name} of row ${Math.floor(at / width)} has ${show(value)}; it must be ${wanted}.`);
    }
  }
  return spheres as WritableSpheres;
}

/** No field if there is no column. */
export function scalarField(name: string, column: Numbers | undefined): Field[] {
  return column ? [[name, (row) => column[row]]] : [];
}

export function vectorFields(prefix: string, column: Numbers | undefined): Field[] {
  return column
    ? ['x', 'y', 'z'].map((axis, at): Field => [prefix + axis, (row) => column[3 * row + at]])
    : [];
}

/** The option goes first, then the densities of the spheres, then their masses. */
export function densityField(
  { density, mass, radius }: WritableSpheres,
  option: number | undefined,
): Field[] {
  if (option !== undefined) return [['density', () => option]];
  if (density || !mass) return scalarField('density', density);
  return [['density', (row) => densityOf(mass[row], radius[row])]];
}

/** The rows as text, in pieces. A number has the fewest digits that give it back exactly. */
export function* rowsAsText(
  count: number,
  fields: readonly Field[],
  separator: string = ' ',
): Generator<string> {
  let text = '';
  for (let row = 0; row < count; row++) {
    text += `${fields.map(([, value]) => value(row)).join(separator)}\n`;
    if (text.length < 65536 && row < count - 1) continue;
    yield text;
    text = '';
  }
}

export function namesOf(fields: readonly Field[], separator: string = ' '): string {
  return fields.map(([name]) => name).join(separator);
}
