import { show } from '../../scene/check.js';
import type { InputFile } from '../input-file.js';
import { parseNumber } from '../number-reader.js';
import { requireColumns, type Column, type Quantity, type Refuse } from '../table-columns.js';
import type { Header } from '../table-header.js';
import type { TableFormat } from '../table-reader.js';
import type { Line } from '../text-lines.js';
import type { Dimension } from '../units.js';
import { yadeHeader } from '../yade-header.js';
import { ColumnLists } from './column-lists.js';
import { mostSpheres, type Box, type ColumnName, type FileColumns } from './loaded-spheres.js';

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
const extras: (Quantity & { name: ColumnName })[] = [
  { name: 'type', incidental: true, spellings: /^type$/ },
  { name: 'material', incidental: true, spellings: /^(matid|material|materialid)$/ },
  { name: 'density', incidental: true, dimension: 'density', spellings: /^(density|rho)$/ },
];
const clump: Quantity = { name: 'clump', incidental: true, spellings: /^clump(id)?$/ };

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

/** A table with a sphere on each row. Yade's text files are such tables. */
export class SphereRows implements TableFormat {
  readonly quantities: Quantity[] = [
    ...position,
    radius,
    diameter,
    ...velocity,
    ...angularVelocity,
    ...extras,
    clump,
  ];
  readonly defaultLabels: string[] = ['x', 'y', 'z', 'r'];
  box: Box = {};
  private lists: ColumnLists = new ColumnLists([]);
  private period?: number[];
  private sizeIsDiameter: boolean = false;
  /** The place of the clump id among the values, or -1. */
  private clumpPlace: number = -1;

  constructor(
    private readonly file: InputFile,
    private readonly knownAsYade: boolean,
  ) {}

  private readPeriod(preamble: readonly Line[]): void {
    const line = preamble.find(({ text }) => /^\s*"?##PERIODIC::/i.test(text));
    if (!line) return;
    const words = line.text.replace(/^.*?::/, '').split(/[\s;"]+|,(?=\s|,|$)/);
    this.period = words.filter((word) => word !== '').map(parseNumber);
    if (this.period.length === 3 && this.period.every((length) => length > 0 && length < Infinity)) return;
    throw this.file.error(
      `${show(line.text)} must give three lengths above 0, with spaces between.`,
      line.number,
    );
  }

  statedHeader(
    preamble: readonly Line[],
    fields: readonly string[],
  ): Pick<Header, 'labels' | 'line'> | undefined {
    this.readPeriod(preamble);
    // Yade's SpherePack adds an unnamed clump id, which is -1 for a free sphere and so cannot be a radius.
    const isPack =
      fields.length === 5 && (this.knownAsYade || this.period !== undefined || fields[4] === '-1');
    return (
      yadeHeader(preamble, fields) ??
      (isPack ? { labels: ['x', 'y', 'z', 'r', 'clump'], line: 0 } : undefined)
    );
  }

  suggestLabels(width: number): string[] | undefined {
    if (width === 5) return ['x', 'y', 'z', 'r', '-'];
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
    const columnsOf = (wanted: Quantity): Column[] => columns.filter(({ quantity }) => quantity === wanted);
    const groups: [ColumnName, Column[]][] = [
      ['radius', [size]],
      ['position', centre],
      ['velocity', linear],
      ['angularVelocity', angular],
      ...extras.map((extra): [ColumnName, Column[]] => [extra.name, columnsOf(extra)]),
    ];
    this.lists = new ColumnLists(groups.filter(([, group]) => group.length > 0).map(([name]) => name));
    if (this.period) {
      const [x, y, z] = this.period.map((length, axis) => length * centre[axis].factor);
      // prettier-ignore
      this.box = { cell: [[x, 0, 0], [0, y, 0], [0, 0, z]], origin: [0, 0, 0], periodicAxes: [true, true, true] };
    }
    const selected = [...groups.flatMap(([, group]) => group), ...columnsOf(clump)];
    this.clumpPlace = selected.findIndex(({ quantity }) => quantity === clump);
    return selected;
  }

  addRow(values: Float64Array, line: number): void {
    if (values[0] <= 0) {
      const name = this.sizeIsDiameter ? 'diameter' : 'radius';
      throw this.file.error(
        `the ${name} is ${values[0]} m; it must be above 0. Check the value and the order of the columns.`,
        line,
      );
    }
    if (this.clumpPlace >= 0 && values[this.clumpPlace] >= 0) {
      throw this.file.error(
        `the sphere belongs to clump ${values[this.clumpPlace]}, and clumps are not read: loose, their ` +
          "overlapping spheres would fly apart. To read them all the same, pass { columns: ['x', 'y', 'z', 'r', '-'] }.",
        line,
      );
    }
    if (this.length === mostSpheres) throw this.file.error(`the limit is ${mostSpheres} spheres.`, line);
    if (this.sizeIsDiameter) values[0] /= 2;
    this.lists.add(values);
  }

  remedy(count: number): string {
    return `To read only the rows before it, set the row limit: { limit: ${count} }.`;
  }

  get length(): number {
    return this.lists.count;
  }

  /** The rows since the last call. */
  take(): FileColumns {
    return this.lists.take();
  }
}
