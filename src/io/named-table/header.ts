import { show } from '../../scene/check.js';
import type { InputFile } from '../input-file.js';
import { splitLabel } from '../table-columns.js';
import { splitLine, trimFields, withoutCommentMark, type Separator } from '../table-fields.js';
import { looseLabels } from '../table-header.js';
import type { Line } from '../text-lines.js';
import { anyUnitFactor } from '../units.js';
import { isNumber, isRemark } from './cells.js';

/** After a mere space or underscore these are as likely part of the name, as in d_min and flow_in. */
const doubtfulSuffix = /(?<! in)[\s_](min|h|g|t|in|n|k|j|w|1|-)$/i;

/** The name and the unit of a label. */
export function parseLabel(label: string): { name: string; unit?: string } {
  const doubtful = doubtfulSuffix.exec(label)?.[1];
  const { name, unit } = splitLabel(
    label,
    (suffix) => suffix !== doubtful && anyUnitFactor(suffix) !== undefined,
  );
  if (unit === undefined && /^%.|.%$/.test(name))
    return { name: name.replace(/^%|%$/, '').trim(), unit: '%' };
  return { name: name.replace(/[\s,]+$/, ''), unit };
}

/** The reading of `line` as `width` names, if there is one. */
function labelsIn(line: Line, separator: Separator, width: number): string[] | undefined {
  const text = isRemark(line.text) ? withoutCommentMark(line.text) : line.text;
  const readings =
    separator === ' ' && !text.includes('"') ? [] : [trimFields(splitLine(text, separator) ?? [], width)];
  if (separator === ' ' || separator === '\t' || isRemark(line.text)) {
    // Names with spaces end at a wider gap, or at their unit.
    const trimmed = text.trim();
    readings.push(looseLabels(text), trimmed.split(/\s{2,}|\t/), trimmed.split(/(?<=[\])])\s+/));
  }
  return readings.find((labels) => labels.length === width && !labels.some(isNumber));
}

/** The cells as units, if that is what they are. */
function asUnits(cells: string[]): string[] | undefined {
  const units = cells.map((cell) => cell.replace(/^[[(](.*)[\])]$/, '$1').replace(/^-+$/, ''));
  const isKnown = (unit: string): boolean => anyUnitFactor(unit) !== undefined;
  // Names such as t and h are also units, so it takes brackets, only m, s and g, or a longer unit.
  const marked = cells.every((cell) => /^([[(].*[\])]|-*|[msg])$/i.test(cell));
  return marked || units.some((unit) => /^(..+|[%°])$/.test(unit) && isKnown(unit)) ? units : undefined;
}

/** The names with the units from the row below them, or undefined if the two do not go together. */
function withUnits(names: string[], units: string[]): string[] | undefined {
  const stated = names.map((name) => parseLabel(name).unit);
  const fit = units.every(
    (unit, index) => unit === '' || (names[index] !== '' && (stated[index] ?? unit) === unit),
  );
  if (!fit) return undefined;
  return names.map((name, index) => (units[index] && !stated[index] ? `${name} [${units[index]}]` : name));
}

/** The labels that the lines above the rows give, or undefined if they are only comments that do not fit. */
export function findLabels(
  file: InputFile,
  above: Line[],
  separator: Separator,
  width: number,
): string[] | undefined {
  const readings = above.map((line) => labelsIn(line, separator, width));
  const lastPlain = above.findLastIndex(({ text }) => !isRemark(text));
  const fitting = readings.slice(Math.max(lastPlain, 0)).filter((labels) => labels !== undefined);
  const last = fitting.at(-1);
  if (!last) {
    if (lastPlain < 0) return undefined;
    throw file.error(
      `${show(above[lastPlain].text.trim())} is neither a row of ${width} cells nor a header of as many names. ` +
        'Correct it, start it with # and a space to skip it, or name the columns with the option columns.',
      above[lastPlain].number,
    );
  }
  const hasUnits = (labels: string[]): boolean =>
    labels.some((label) => parseLabel(label).unit !== undefined);
  const units = asUnits(last);
  const names = readings[readings.indexOf(last) - 1];
  // A remark may have as many words by chance.
  return (
    (units && names && withUnits(names, units)) ?? fitting.findLast(hasUnits) ?? readings[lastPlain] ?? last
  );
}
