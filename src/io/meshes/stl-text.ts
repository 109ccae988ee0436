import { show } from '../../scene/check.js';
import type { InputFile } from '../input-file.js';
import { NumberReader, type DecimalMark } from '../number-reader.js';
import { isComment } from '../table-fields.js';
import { textLines } from '../text-lines.js';
import type { PartChoice } from './part-choice.js';
import type { TriangleList } from './triangle-list.js';

const coordinate = 'a coordinate';
/** Exporters write anything here, "nan" included, and the corners make it redundant. */
const normalComponent = 'a component of the normal';
const vertex = ['vertex', coordinate, coordinate, coordinate];
/** The words of one triangle. */
const facet = [
  ...['facet', 'normal', normalComponent, normalComponent, normalComponent, 'outer', 'loop'],
  ...vertex,
  ...vertex,
  ...vertex,
  ...['endloop', 'endfacet'],
];

/** Reads the chosen solids of a text STL file, in double precision. */
export async function readTextStl(
  file: InputFile,
  { scale = 1, decimalMark }: { scale?: number; decimalMark?: DecimalMark },
  triangles: TriangleList,
  choice: PartChoice,
): Promise<void> {
  const numbers = new NumberReader(file, decimalMark);
  const corners = new Float64Array(9);
  let inSolid = false as boolean; // Changed in readWord, which type narrowing does not see.
  let wanted = true;
  let place = 0;
  let filled = 0;
  let lastLine = 0;

  /** Returns false when the rest of the line is the name of a solid. */
  function readWord(word: string, line: number): boolean {
    const expected = inSolid ? facet[place] : 'solid';
    if (expected === coordinate) corners[filled++] = scale * numbers.read(word, coordinate, line);
    else if (expected !== normalComponent) {
      const keyword = word.toLowerCase();
      if (place === 0 && keyword === (inSolid ? 'endsolid' : 'solid')) {
        inSolid = !inSolid;
        return false;
      }
      if (keyword !== expected) {
        throw file.error(
          `found ${show(word)} where STL has ${show(expected)}; correct it, or export the mesh again as triangles.`,
          line,
        );
      }
    }
    if (++place === facet.length) {
      if (wanted) triangles.add(corners);
      place = filled = 0;
    }
    return true;
  }

  for await (const batch of textLines(file)) {
    for (const { number, text } of batch) {
      const words = text.replace(/\bend\s+(?=solid|facet|loop)/gi, 'end').match(/\S+/g);
      if (!words || isComment(text)) continue;
      lastLine = number;
      if (words.every((word) => readWord(word, number))) continue;
      // A triangle on this line would otherwise be lost in the name.
      if (/\bfacet\s+normal\b/i.test(text)) {
        throw file.error("a facet shares the line of 'solid' or 'endsolid'; start it on a new line.", number);
      }
      if (inSolid) wanted = choice.wants([text.replace(/^.*?solid/i, '').trim()]);
    }
  }
  if (inSolid) {
    throw file.error(
      "the file ends without 'endsolid', so it is truncated; copy or export it again.",
      lastLine,
    );
  }
  numbers.finish();
}
