import { show, type Vector } from '../../scene/check.js';
import { warn } from '../../scene/errors.js';
import type { InputFile } from '../input-file.js';
import type { DecimalMark } from '../number-reader.js';
import { textLines, warnOfOpenEnd, type Line } from '../text-lines.js';
import { ColumnLists } from './column-lists.js';
import { checkVolume, inOrderOfId, LammpsValues, tiltedBox } from './lammps-text.js';
import type { LammpsContent } from './lammps-units.js';
import type { Box, FileColumns } from './loaded-spheres.js';

/** The header lines about the box, with their count of numbers. */
const boxKeywords = new Map(
  Object.entries({
    'xlo xhi': 2,
    'ylo yhi': 2,
    'zlo zhi': 2,
    'xy xz yz': 3,
    avec: 3,
    bvec: 3,
    cvec: 3,
    'abc origin': 3,
  }),
);
const otherBodies = /^(bonds|angles|dihedrals|impropers|ellipsoids|lines|triangles|bodies)$/;
const sphereLayout =
  'only atom_style sphere or granular is read, with the columns id type diameter density x y z.';

class DataFile {
  private title?: string;
  private atomCount?: number;
  private readonly bounds: Map<string, number[]> = new Map();
  private section?: string;
  private readonly sections: Set<string> = new Set();
  private atoms?: { lists: ColumnLists; width: number };
  private readonly velocities: ColumnLists = new ColumnLists(['atomId', 'velocity', 'angularVelocity']);
  private readonly row: Float64Array = new Float64Array(10);

  constructor(
    private readonly file: InputFile,
    private readonly values: LammpsValues,
  ) {}

  add({ text, number }: Line): void {
    const [content, remark = ''] = text.split('#', 2);
    const words = content.match(/\S+/g);
    // The first line is a title. One that gives the count of atoms shows that the title was left out.
    if (this.title === undefined) {
      this.title = text;
      if (!/^\s*\d+\s+atoms\s*$/i.test(content)) return;
    }
    if (!words) return;
    if (/^\p{L}/u.test(words[0]) && !/\d/.test(content))
      this.startSection(words.join(' '), remark.trim(), number);
    else if (this.section === undefined) this.addHeader(words, number);
    else if (this.section === 'atoms') this.addAtom(words, number);
    else if (this.section === 'velocities') this.addVelocity(words, number);
  }

  private addHeader(words: string[], line: number): void {
    const count = words.findIndex((word) => /^[a-z]/i.test(word));
    const keyword = words.slice(count).join(' ').toLowerCase();
    if (keyword === 'atoms' && count === 1) this.atomCount = this.values.atomCount(words[0], line);
    else if (boxKeywords.get(keyword) === count) {
      const numbers = words.slice(0, count).map((word) => this.values.read(word, keyword, line));
      this.bounds.set(keyword, numbers);
    } else if (otherBodies.test(keyword)) {
      if (words[0] !== '0') throw this.file.error(`the file has ${words.join(' ')}; ${sphereLayout}`, line);
    } else if (count !== 1 || !/ types$|^extra /.test(keyword)) {
      throw this.file.error(
        `${show(words.join(' '))} is not a header line of a LAMMPS data file; correct it.`,
        line,
      );
    }
  }

  private startSection(name: string, style: string, line: number): void {
    const section = name.toLowerCase();
    if (this.sections.has(section))
      throw this.file.error(`the section ${name} comes twice; remove one.`, line);
    // Further titles may precede the header.
    if (this.atomCount === undefined && section !== 'atoms') return;
    this.sections.add((this.section = section));
    if (section === 'atoms' && /^[a-z/]+$/i.test(style) && !/^(sphere|granular)(\/\w+)?$/i.test(style)) {
      throw this.file.error(`the atom style is ${show(style)}; ${sphereLayout}`, line);
    }
    // Spheres carry their own mass. The style "full" has seven columns too, and only this tells it apart.
    if (section === 'masses') throw this.file.error(`the file gives masses by type; ${sphereLayout}`, line);
    if (!/^(atoms|velocities|atom type labels)$| coeffs$/.test(section)) {
      warn('SCREE_IGNORED_SECTION', `${this.file.name}, line ${line}: ignored the section ${show(name)}.`);
    }
  }

  private addAtom(words: string[], line: number): void {
    const { values, row } = this;
    const hasImages = words.length === 10;
    this.atoms ??= {
      lists: new ColumnLists([
        'atomId',
        'type',
        'radius',
        'density',
        'position',
        ...(hasImages ? ['image' as const] : []),
      ]),
      width: hasImages ? 10 : 7,
    };
    if (words.length !== this.atoms.width) {
      throw this.file.error(
        `the row has ${words.length} columns where ${this.atoms.width} are expected; ${sphereLayout}`,
        line,
      );
    }
    this.refuseSurplus(this.atoms.lists, line);
    row[0] = values.integer(words[0], 'the id', line);
    row[1] = values.integer(words[1], 'the type', line);
    row[2] = values.positive(words[2], 'the diameter', line) / 2;
    row[3] = values.positive(words[3], 'the density', line);
    for (let at = 4; at < 7; at++) row[at] = values.read(words[at], 'a coordinate', line);
    for (let at = 7; at < words.length; at++) row[at] = values.integer(words[at], 'an image flag', line);
    this.atoms.lists.add(row);
  }

  private addVelocity(words: string[], line: number): void {
    if (words.length !== 7) {
      throw this.file.error(
        `the row has ${words.length} columns; a sphere needs id vx vy vz wx wy wz.`,
        line,
      );
    }
    this.refuseSurplus(this.velocities, line);
    this.row[0] = this.values.integer(words[0], 'the id', line);
    for (let at = 1; at < 7; at++) this.row[at] = this.values.read(words[at], 'a velocity', line);
    this.velocities.add(this.row);
  }

  private refuseSurplus({ count }: ColumnLists, line: number): void {
    if (count < (this.atomCount ?? 0)) return;
    throw this.file.error(
      `the header declares ${count} atoms, and this row is one more; correct the count.`,
      line,
    );
  }

  private complete(name: string, lists: ColumnLists | undefined): FileColumns {
    if (lists && lists.count === this.atomCount) return inOrderOfId(this.file, lists.take());
    throw this.file.error(
      this.atomCount
        ? `the header declares ${this.atomCount} atoms, but the section ${name} has ${lists?.count ?? 0}. The ` +
            'file is truncated, or the count is wrong.'
        : 'the header declares no atoms; check that this is a LAMMPS data file.',
    );
  }

  private box(): Box {
    if (this.bounds.size === 0) return {};
    const need = (keyword: string): Vector => {
      const numbers = this.bounds.get(keyword);
      if (!numbers) throw this.file.error(`the box lacks the line "${keyword}"; add it to the header.`);
      return numbers as Vector;
    };
    const ends = (end: number): Vector =>
      ['x', 'y', 'z'].map((axis) => need(`${axis}lo ${axis}hi`)[end]) as Vector;
    const box: Box = this.bounds.has('avec')
      ? {
          cell: [need('avec'), need('bvec'), need('cvec')],
          origin: (this.bounds.get('abc origin') ?? [0, 0, 0]) as Vector,
        }
      : tiltedBox(ends(0), ends(1), (this.bounds.get('xy xz yz') ?? [0, 0, 0]) as Vector);
    checkVolume(this.file, box);
    // The format leaves the boundaries to the input script. Our own title records them.
    const flags = /\bboundary = ([pf]) ([pf]) ([pf])\b/i.exec(this.title ?? '')?.slice(1);
    return { ...box, periodicAxes: flags?.map((flag) => /p/i.test(flag)) as Box['periodicAxes'] };
  }

  finish(): LammpsContent {
    this.values.finish();
    let columns = this.complete('Atoms', this.atoms?.lists);
    if (this.sections.has('velocities')) {
      const { atomId, velocity, angularVelocity } = this.complete('Velocities', this.velocities);
      const lacking = columns.atomId?.find((id, row) => id !== atomId?.[row]);
      if (lacking !== undefined) {
        throw this.file.error(
          `the ids of Atoms and Velocities differ from id ${lacking} on; make them agree.`,
        );
      }
      columns = { ...columns, velocity, angularVelocity };
    }
    if (this.title?.trim() === 'LIGGGHTS Description') {
      warn(
        'SCREE_RADIUS_AS_DIAMETER',
        `${this.file.name}: this is the title of Yade's export 'liggghts_in', which puts the radius in the ` +
          'column of the diameter. If Yade wrote the file, the spheres now have half their size.',
      );
    }
    return { columns, box: this.box(), units: /\bunits = (\w+)/i.exec(this.title ?? '')?.[1].toLowerCase() };
  }
}

/** A data file of LAMMPS or LIGGGHTS. */
export async function readLammpsData(file: InputFile, decimalMark?: DecimalMark): Promise<LammpsContent> {
  const data = new DataFile(file, new LammpsValues(file, decimalMark));
  let last: Line | undefined;
  for await (const batch of textLines(file)) for (last of batch) data.add(last);
  const content = data.finish();
  if (last && /^[^#]*\S$/.test(last.text)) warnOfOpenEnd(file, last.number);
  return content;
}
