// Brings the jobs' results and plots together.

import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import type { Curve, Figure } from '../plot/figure.js';
import { writeFigure } from '../plot/write-figure.js';
import { recordOf, resultsName, writeWhole, type Job, type JobResult } from './job.js';
import type { Declaration, Value } from './parameters.js';

function resultsOf({ folder }: Job): JobResult[] {
  const path = join(folder, resultsName);
  const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n').slice(0, -1) : [];
  // JSON writes null for a number that is not finite.
  return lines.map((line) => JSON.parse(line, (_, value: unknown) => value ?? NaN) as JobResult);
}

/** Each curve of a panel gets a panel of its own, with a line for each job. A reference that all share is drawn once. */
function merged(figures: [label: string, figure: Figure][]): Figure {
  const panels = new Map<string, Figure['panels'][number]>();
  for (const [label, figure] of figures) {
    for (const { y, curves } of figure.panels) {
      const own = curves.filter(({ isReference }) => !isReference);
      for (const curve of own) {
        const key = JSON.stringify([y, curve.name]);
        const panel = panels.get(key) ?? { y: own.length > 1 ? { ...y, name: curve.name } : y, curves: [] };
        const references = curve === own[0] ? curves.filter(({ isReference }) => isReference) : [];
        const isNew = ({ x, y: values }: Curve): boolean =>
          !panel.curves.some(
            (other) => other.isReference && String([other.x, other.y]) === String([x, values]),
          );
        const added = references
          .filter(isNew)
          .map((each) => (panel.curves.length > 0 ? { ...each, name: `${each.name}, ${label}` } : each));
        panels.set(key, { ...panel, curves: [...panel.curves, { ...curve, name: label }, ...added] });
      }
    }
  }
  return { ...figures[0][1], isRose: false, panels: [...panels.values()] };
}

/** Writes summary.csv, and the merged plots. Only the jobs that are done give results. */
export async function summarise(
  jobs: Job[],
  declarations: Record<string, Declaration>,
  folder: string,
): Promise<void> {
  const figures = new Map<string, Map<Job, Figure>>();
  const rows = jobs.map((job) => {
    const record = recordOf(job);
    const results = new Map<string, Value>();
    for (const { results: some = {}, path, figure } of record?.state === 'done' ? resultsOf(job) : []) {
      for (const [name, value] of Object.entries(some)) results.set(name, value);
      if (path && figure) figures.set(path, (figures.get(path) ?? new Map<Job, Figure>()).set(job, figure));
    }
    return { job, record, results };
  });
  const [first, last] = [
    ['line', 'description', ...Object.keys(declarations)],
    ['state', 'seconds', 'folder', 'reason'],
  ];
  const names = [...new Set(rows.flatMap(({ results }) => [...results.keys()]))];
  const header = [
    ...first,
    ...names.map((name) => ([...first, ...last].includes(name) ? `${name} (result)` : name)),
    ...last,
  ];
  const table = rows.map(({ job, record, results }) => [
    ...[job.line, job.description],
    ...Object.entries(declarations).map(([name, declared]) => job.values[name] ?? declared.default),
    ...names.map((name) => results.get(name)),
    ...[
      !record || record.state === 'started' ? 'unfinished' : record.state,
      record?.seconds,
      relative(folder, job.folder),
      record?.reason,
    ],
  ]);
  writeWhole(
    join(folder, 'summary.csv'),
    stringify([header, ...table], { escape_formulas: true, cast: { boolean: String } }),
  );
  rmSync(join(folder, 'plots'), { recursive: true, force: true });
  for (const [path, byJob] of figures) {
    const name = path.replace(/^out\//, '').replace(/[^\p{L}\d_-]+/gu, '-');
    await writeFigure(
      'batch',
      join(folder, 'plots', name),
      merged([...byJob].map(([{ label }, figure]) => [label, figure])),
    );
  }
}
