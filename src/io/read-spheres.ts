import * as v from 'valibot';
import { check, options, show, wholeNumber } from '../scene/check.js';
import { SphereTable } from '../scene/sphere-table.js';
import { gibibyte, openInputFile, withInputFile, type InputFile } from './input-file.js';
import { NumberList } from './number-list.js';
import { requireColumns, type Column, type Quantity, type Refuse } from './table-columns.js';
import {
  readTable,
  readTableInSteps,
  tableOptions,
  type TableFormat,
  type TableOptions,
} from './table-reader.js';
import type { Dimension } from './units.js';

export interface ReadSpheresOptions extends TableOptions {
  /** The most rows to read; the rest of the file is not looked at. Default: all rows. */
  limit?: number;
}

const largestFile = 4 * gibibyte;
const mostRows = 50_000_000;
const sphereOptions = options({ ...tableOptions, limit: v.optional(wholeNumber(1, mostRows)) });

/** Three components named `prefix` and an axis, or one of `words` before or after the axis. */
function components(prefix: string, words: string, dimension: Dimension): Quantity[] {
  return ['x', 'y', 'z'].map((axis) => ({
    name: prefix + axis,
    dimension,
    spellings: new RegExp(`^(${prefix}${axis}|(${words})${axis}|${axis}(${words}))$`),
  }));
}

const position = components('', 'pos|position|center|centre|coord|coordinate', 'length');
const velocity = components('v', 'vel|velocity', 'velocity');
const angularVelocity = components('w', 'omega|spin|angvel|angularvelocity', 'angular velocity');
const radius: Quantity = { name: 'r', dimension: 'length', spellings: /^(r|rad|radius)$/ };
const diameter: Quantity = { name: 'd', dimension: 'length', spellings: /^(d|dia|diam|diameter)$/ };

function selectSize(columns: Column[], refuse: Refuse): Column {
  const sizes = columns.filter(({ quantity }) => quantity === radius || quantity === diameter);
  if (sizes.length === 0) {
    throw refuse(
      'no column gives the radius or the diameter; name one r or d, in the header or the option columns.',
    );
  }
  if (sizes.length > 1) {
    throw refuse(
      `${show(sizes[0].label)} and ${show(sizes[1].label)} both give the size; remove one, or name it '-' in ` +
        'the option columns.',
    );
  }
  return sizes[0];
}

class SphereRows implements TableFormat {
  readonly quantities: Quantity[] = [...position, radius, diameter, ...velocity, ...angularVelocity];
  readonly defaultLabels: string[] = ['x', 'y', 'z', 'r'];
  private readonly radii: NumberList = new NumberList();
  private readonly positions: NumberList = new NumberList();
  private velocities?: NumberList;
  private angularVelocities?: NumberList;
  /** The lists that the values after the size go to, three each. */
  private vectors: NumberList[] = [];
  private sizeIsDiameter: boolean = false;

  constructor(private readonly file: InputFile) {}

  suggestLabels(width: number): string[] | undefined {
    const all = [...position, radius, ...velocity, ...angularVelocity].map(({ name }) => name);
    return width === 7 || width === 10 ? all.slice(0, width) : undefined;
  }

  select(columns: Column[], refuse: Refuse): Column[] {
    const [centre, linear, angular] = [position, velocity, angularVelocity].map((vector) => {
      const given = columns.some(({ quantity }) => vector.includes(quantity));
      return vector === position || given ? requireColumns(columns, vector, refuse) : [];
    });
    const size = selectSize(columns, refuse);
    this.sizeIsDiameter = size.quantity === diameter;
    if (linear.length > 0) this.velocities = new NumberList();
    if (angular.length > 0) this.angularVelocities = new NumberList();
    this.vectors = [this.positions, this.velocities, this.angularVelocities].filter(
      (list) => list !== undefined,
    );
    return [size, ...centre, ...linear, ...angular];
  }

  addRow(values: Float64Array, line: number): void {
    if (values[0] <= 0) {
      const name = this.sizeIsDiameter ? 'diameter' : 'radius';
      throw this.file.error(
        `the ${name} is ${values[0]} m; it must be above 0. Check the value and the order of the columns.`,
        line,
      );
    }
    if (this.radii.length === mostRows) throw this.file.error(`the limit is ${mostRows} spheres.`, line);
    this.radii.push(this.sizeIsDiameter ? values[0] / 2 : values[0]);
    let at = 1;
    for (const list of this.vectors) for (let axis = 0; axis < 3; axis++) list.push(values[at++]);
  }

  remedy(count: number): string {
    return `To read only the rows before it, set the row limit: { limit: ${count} }.`;
  }

  get length(): number {
    return this.radii.length;
  }

  /** The rows since the last call. */
  take(): SphereTable {
    return new SphereTable({
      count: this.radii.length,
      position: this.positions.take(),
      radius: this.radii.take(),
      velocity: this.velocities?.take(),
      angularVelocity: this.angularVelocities?.take(),
    });
  }
}

/**
 * Reads spheres from a text or CSV file, in SI units. A header names the columns in any order: x, y, z,
 * r or d, and optionally vx, vy, vz and wx, wy, wz. Without a header the columns are x, y, z, r.
 */
export async function readSpheres(
  path: string | URL,
  settings: ReadSpheresOptions = {},
): Promise<SphereTable> {
  const checked = check('readSpheres', sphereOptions, settings);
  return withInputFile('readSpheres', path, async (file) => {
    if (checked.limit === undefined)
      file.refuseAbove(largestFile, 'Use readSpheresInPieces, or set the option limit.');
    const rows = new SphereRows(file);
    await readTable(file, rows, checked);
    return rows.take();
  });
}

const pieceOptions = options({ ...tableOptions, limit: v.optional(wholeNumber(1)) });
const rowsInPiece = 65536;

/** The same for a file of any size, as pieces for `addSpheresInPieces`. Only one piece is held at a time. */
export async function* readSpheresInPieces(
  path: string | URL,
  settings: ReadSpheresOptions = {},
): AsyncGenerator<SphereTable> {
  const checked = check('readSpheresInPieces', pieceOptions, settings);
  const file = await openInputFile('readSpheresInPieces', path);
  try {
    const rows = new SphereRows(file);
    const reading = readTableInSteps(file, rows, checked);
    while (!(await reading.next()).done) if (rows.length >= rowsInPiece) yield rows.take();
    if (rows.length > 0) yield rows.take();
  } finally {
    await file.close();
  }
}
