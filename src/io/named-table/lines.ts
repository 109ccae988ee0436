import { show } from '../../scene/check.js';
import { warn } from '../../scene/errors.js';
import type { InputFile } from '../input-file.js';
import { isEmpty } from '../table-fields.js';
import { textLines, type Line } from '../text-lines.js';
import { isRemark } from './cells.js';

/** The columns are found from this many lines. */
const sampleLines = 2000;
const mostLinesInCell = 20;

/** Whether a quoted cell goes on past this text. A quote within a cell, as in 3/4", opens nothing. */
function endsInQuotes(text: string): boolean {
  if (!text.includes('"') || isRemark(text)) return false;
  const open = text.replace(/(?<=^|[,;|\t])\s?"(?:[^"]|"")*"(?!")/g, '');
  return /(^|[,;|\t])\s?"/.test(open);
}

/** The lines that are not empty, with cells that span lines joined. The first batch is the sample. */
export async function* filledLines(file: InputFile): AsyncGenerator<Line[]> {
  let lines: Line[] = [];
  let open: Line | undefined;
  const unclosed = ({ number }: Line): Error => file.error('a quote is not closed; close it.', number);
  for await (const batch of textLines(file)) {
    for (const next of batch) {
      if (open && next.number - open.number > mostLinesInCell) throw unclosed(open);
      const line: Line = open ? { number: open.number, text: `${open.text} ${next.text}` } : next;
      open = endsInQuotes(line.text) ? line : undefined;
      if (!open && !isEmpty(line.text)) lines.push(line);
    }
    if (lines.length < sampleLines) continue;
    yield lines;
    lines = [];
  }
  if (open) throw unclosed(open);
  yield lines;
}

/** Whether a spreadsheet's row sums up the others. It is then reported. */
export function isSummary(file: InputFile, { text, number }: Line): boolean {
  if (!/^[\s,;|"]*(totals?|sum|summe|gesamt|mean|average):?"?\s*([,;|\t]|\s[-+.\d])/i.test(text))
    return false;
  warn(
    'SCREE_SUMMARY_ROW',
    `${file.name}, line ${number}: skipped ${show(text.trim())}, which sums up other rows.`,
  );
  return true;
}
