import { show, type Vector } from '../../scene/check.js';
import type { InputFile } from '../input-file.js';
import type { DecimalMark } from '../number-reader.js';
import { textLines, type Line } from '../text-lines.js';
import { DumpColumns } from './lammps-dump-columns.js';
import { checkVolume, inOrderOfId, LammpsValues, tiltedBox } from './lammps-text.js';
import type { LammpsContent } from './lammps-units.js';
import type { Box } from './loaded-spheres.js';

interface DumpOptions {
  frame?: number;
  columns?: readonly string[];
  decimalMark?: DecimalMark;
}

/** An "ITEM:" line, without that word, and the lines of values below it. */
interface Item {
  readonly words: string[];
  readonly line: number;
  readonly rows: Line[];
}

const itemMark = /^\s*ITEM:/i;
/** The first item of a frame is one of these. */
const opening = /^\s*ITEM:\s*(UNITS|TIME|TIMESTEP)\s*$/i;
const atomsMark = /^\s*ITEM:\s*ATOMS\b/i;

function readBox(file: InputFile, values: LammpsValues, { words, line, rows }: Item): Box {
  const flags = words.map((word) => word.toLowerCase());
  const width = flags.includes('abc') ? 4 : flags.includes('xy') ? 3 : 2;
  const table = rows.map(({ text, number }) =>
    text
      .trim()
      .split(/\s+/)
      .map((word) => values.read(word, 'a bound', number)),
  );
  if (table.length !== 3 || table.some(({ length }) => length !== width)) {
    throw file.error(`the box must have three lines of ${width} numbers; correct it.`, line);
  }
  const column = (index: number): Vector => table.map((row) => row.at(index) ?? 0) as Vector;
  let box: Box;
  if (width === 4)
    box = { cell: table.map((row) => row.slice(0, 3)) as [Vector, Vector, Vector], origin: column(3) };
  else {
    // The bounds of a tilted box are those of the upright box round it.
    const [xy, xz, yz] = column(2);
    const inner = ([x, y, z]: Vector, extreme: typeof Math.min): Vector => [
      x - extreme(0, xy, xz, xy + xz),
      y - extreme(0, yz),
      z,
    ];
    box = tiltedBox(inner(column(0), Math.min), inner(column(1), Math.max), [xy, xz, yz]);
  }
  const boundaries = flags.filter((flag) => /^[pfsm]{2}$/.test(flag)).map((flag) => flag === 'pp');
  if (boundaries.includes(true) || boundaries.length !== 3) checkVolume(file, box, line);
  return { ...box, periodicAxes: boundaries.length === 3 ? (boundaries as Box['periodicAxes']) : undefined };
}

/** One frame, as its lines come. */
class Frame {
  private readonly items: Item[] = [];
  private box: Box = {};
  private atoms?: { columns: DumpColumns; declared: number; count: number };

  constructor(
    private readonly file: InputFile,
    private readonly values: LammpsValues,
    private readonly labels?: readonly string[],
  ) {}

  private item(name: string): Item | undefined {
    return this.items.find(({ words }) => words.join(' ').toUpperCase().startsWith(name));
  }

  private startAtoms({ words, line }: Item): void {
    const row = this.item('NUMBER OF ATOMS')?.rows.at(0);
    if (!row) throw this.file.error('ITEM: NUMBER OF ATOMS must come before the atoms; add it.', line);
    const declared = this.values.atomCount(row.text.trim(), row.number);
    const bounds = this.item('BOX BOUNDS');
    if (bounds) this.box = readBox(this.file, this.values, bounds);
    const columns = new DumpColumns(this.file, this.values, this.labels ?? words.slice(1), line, this.box);
    this.atoms = { columns, declared, count: 0 };
  }

  add(line: Line): void {
    const { atoms } = this;
    if (atoms) {
      if (++atoms.count > atoms.declared) {
        throw this.file.error(
          `the frame declares ${atoms.declared} atoms, and this row is one more; correct it.`,
          line.number,
        );
      }
      atoms.columns.add(line);
    } else if (itemMark.test(line.text)) {
      const item = {
        words: line.text.replace(itemMark, '').trim().split(/\s+/),
        line: line.number,
        rows: [],
      };
      if (atomsMark.test(line.text)) this.startAtoms(item);
      else if (this.items.push(item) > 20 || /^ENTRIES$/i.test(item.words[0])) {
        throw this.file.error('this is not a dump of atoms; write one with "dump custom".', line.number);
      }
    } else if ((this.items.at(-1)?.rows.push(line) ?? 0) > 3) {
      throw this.file.error(`${show(line.text)} stands where an ITEM: line must; correct it.`, line.number);
    }
  }

  finish(): LammpsContent {
    const { atoms } = this;
    if (!atoms || atoms.count < atoms.declared) {
      const extent = atoms ? `has ${atoms.count} of its ${atoms.declared} atoms` : 'has no ITEM: ATOMS';
      throw this.file.error(
        `the frame that starts here ${extent}, so it is truncated; copy the file again, or choose another frame.`,
        this.items.at(0)?.line,
      );
    }
    this.values.finish();
    return { columns: inOrderOfId(this.file, atoms.columns.take()), box: this.box };
  }
}

/** Passes the lines of frame `wanted` to `frame`, and counts the frames; with `stop`, no further than that one. */
async function scan(
  file: InputFile,
  wanted: number,
  stop: boolean,
  frame?: Frame,
): Promise<{ count: number; units?: string }> {
  let index = 0;
  let afterAtoms = false;
  let units: string | undefined;
  let previous: Line | undefined;
  let held: Line | undefined;
  for await (const batch of textLines(file)) {
    for (const next of batch) {
      // A line is used once another follows it, which shows that it has its line break.
      const line = held;
      held = next;
      if (!line || !/\S/.test(line.text) || line.text.startsWith('#')) continue;
      if (afterAtoms && opening.test(line.text)) {
        if (stop && index === wanted) return { count: index + 1, units };
        index++;
        afterAtoms = false;
      }
      if (!afterAtoms) {
        // Only the first frame states the units.
        if (previous && /^\s*ITEM:\s*UNITS/i.test(previous.text)) units = line.text.trim().toLowerCase();
        previous = line;
        afterAtoms = atomsMark.test(line.text);
      }
      if (index === wanted) frame?.add(line);
    }
  }
  if (!held || !/\S/.test(held.text)) return { count: index + 1, units };
  // What is left may be the start of a further frame.
  if (afterAtoms && /^\s*I/i.test(held.text)) index++;
  if (index !== wanted) return { count: index + 1, units };
  throw file.error(
    'the file ends within this line, so it is truncated; copy it again, or choose an earlier frame. If it is ' +
      'whole, add the line break.',
    held.number,
  );
}

/** One frame of a text dump of LAMMPS or LIGGGHTS. */
export async function readLammpsDump(file: InputFile, options: DumpOptions): Promise<LammpsContent> {
  const { frame: chosen = 0 } = options;
  const total = chosen < 0 ? (await scan(file, -1, false)).count : undefined;
  const wanted = chosen + (total ?? 0);
  const frame = new Frame(file, new LammpsValues(file, options.decimalMark), options.columns);
  const { count, units } = await scan(file, wanted, options.frame !== undefined, frame);
  if (wanted < 0 || wanted >= count || (options.frame === undefined && count > 1)) {
    throw file.error(
      `the file has ${count} frame${count > 1 ? 's' : ''}; set the option frame to a number from 0 to ` +
        `${count - 1}, or to -1 for the last.`,
    );
  }
  return { ...frame.finish(), units };
}
