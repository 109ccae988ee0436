import type { Header } from './table-header.js';
import type { Line } from './text-lines.js';

/** The columns that a line such as "#format x_y_z_r_matId" names, for rows like `fields`. */
export function yadeHeader(
  preamble: readonly Line[],
  fields: readonly string[],
): Pick<Header, 'labels' | 'line'> | undefined {
  const pattern = /^\s*#format\s+(\w*x1?_y1?_z1?_\w+)/i;
  const line = preamble.findLast(({ text }) => pattern.test(text));
  const labels = line && pattern.exec(line.text)?.[1].split('_');
  if (!labels) return undefined;
  if (labels.at(-1)?.toLowerCase() === 'attrs') {
    labels.pop();
    const width = fields.length;
    // Yade puts the names of the attributes on a later line, behind the user's own comment.
    const last = preamble.at(-1) ?? line;
    const names = /#\s*x\s+y\s+z\s+r\s(.*)/i.exec(last.text)?.[1].match(/\S+/g);
    if (names && labels.length + names.length === width) labels.push(...names);
    for (let number = 1; labels.length < width; number++) labels.push(`attribute ${number}`);
    return { labels, line: (names ? last : line).number };
  }
  return { labels, line: line.number };
}
