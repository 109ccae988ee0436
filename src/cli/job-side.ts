// A script's side of --set, and of a batch.

import { subscribe } from 'node:diagnostics_channel';
import { appendFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { figureChannel, progressChannel, reportChannel, type Progress } from '../engine/channels.js';
import { numberText } from '../plot/figure.js';
import { ScreeError } from '../scene/errors.js';
import type { JobMessage, JobResult } from '../study/job.js';
import { requestParameters, unknownParameter, type Declaration } from '../study/parameters.js';

function serveBatch(): void {
  const [folder, path] = [process.cwd(), resolve('results.jsonl')];
  const note = (result: JobResult): void => appendFileSync(path, `${JSON.stringify(result)}\n`);
  subscribe(reportChannel.name, (results) => note({ results: results as JobResult['results'] }));
  subscribe(figureChannel.name, (message) =>
    note({ ...(message as JobResult), path: relative(folder, (message as { path: string }).path) }),
  );
  let last = -Infinity;
  subscribe(progressChannel.name, (message) => {
    const { time, fraction } = message as Progress;
    if (performance.now() - last < 300 || !process.connected) return;
    last = performance.now();
    const progress = `t = ${numberText(time, 4)} s${fraction === undefined ? '' : `, ${Math.floor(100 * fraction)}% of this run`}`;
    process.send?.({ progress } satisfies JobMessage, () => undefined);
  });
  // The batch has been killed.
  process.on('disconnect', () => process.kill(process.pid, 'SIGTERM'));
  if (!process.connected) process.kill(process.pid, 'SIGTERM');
  process.channel?.unref();
}

/** Returns what to call when the script has ended, which checks that no setting went unused. */
export function offerParameters(settings: [name: string, text: string][]): () => void {
  const role = process.send ? process.env.SCREE_JOB : undefined;
  delete process.env.SCREE_JOB;
  if (role === 'run') serveBatch();
  let isDeclared = false;
  const onDeclared = (declarations: Record<string, Declaration>): void => {
    if (isDeclared && (role !== undefined || settings.length > 0))
      throw new ScreeError(
        'parameters: it was called twice, or after the first run. Declare all parameters in one call, before that.',
      );
    isDeclared = true;
    if (role === 'declare') {
      process.send?.({ declarations } satisfies JobMessage);
      process.exit(0);
    }
    const unknown = settings.find(([name]) => !Object.hasOwn(declarations, name));
    if (unknown) throw new ScreeError(`--set: ${unknownParameter(unknown[0], declarations)}`);
  };
  requestParameters({ texts: new Map(settings), onDeclared });
  const settle = (): void => {
    if (!isDeclared) onDeclared({});
  };
  subscribe(progressChannel.name, settle);
  return settle;
}
