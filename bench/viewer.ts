// What an open viewer costs `flow` on one core, with a browser that draws in software on another.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { launchBrowser } from '../src/viewer/browser.js';
import { besideThis, type Case, type Timing } from './codes.js';
import type { Options } from './options.js';
import { median, startTable } from './table.js';

async function measure(benchCase: Case, isWatched: boolean): Promise<Timing & { frames: number }> {
  const browser = isWatched ? await launchBrowser() : undefined;
  const page = await browser?.newPage({ viewport: { width: 1280, height: 720 } });
  const words = [
    besideThis('../bin/scree.js'),
    'run',
    besideThis('measure.ts'),
    ...(page ? ['--paused'] : []),
  ];
  const child = spawn('taskset', ['-c', '0', process.execPath, ...words, 'steps', JSON.stringify(benchCase)]);
  const result = once(child.stdout, 'data') as Promise<[Buffer]>;
  let frames = 0;
  if (page) {
    const [line] = (await once(child.stderr, 'data')) as [Buffer];
    page.on('request', (request) => (frames += Number(request.url().includes('/picture'))));
    await page.goto(/http\S+/.exec(line.toString())?.[0] ?? line.toString());
    await page.getByText(/^[\d,]+ grains$/).waitFor();
    await page.screenshot();
    await page.getByText('Resume').click();
  }
  const [text] = await result;
  await Promise.all([once(child, 'close'), browser?.close()]);
  return { ...(JSON.parse(text.toString()) as Timing), frames };
}

export async function timeViewer({ tiles, warmup, steps, repeats }: Options): Promise<void> {
  const printRow = startTable('`flow` with a viewer (M sphere-steps/s)', [
    'Without',
    'With',
    'Added time',
    'Frames drawn',
    'Same hash',
  ]);
  // The browser inherits this core.
  execFileSync('taskset', ['-acp', String(availableParallelism() - 1), String(process.pid)]);
  const benchCase: Case = { workload: 'flow', tiles, cores: 1, warmup, steps: 10 * steps };
  const rounds: Awaited<ReturnType<typeof measure>>[][] = [];
  for (let round = 0; round < repeats; round++)
    rounds.push([await measure(benchCase, false), await measure(benchCase, true)]);
  printRow(
    ...[0, 1].map((index) => (median(rounds.map((round) => round[index].cundall)) / 1e6).toFixed(2)),
    `${(100 * median(rounds.map(([plain, watched]) => plain.cundall / watched.cundall - 1))).toFixed(1)}%`,
    median(rounds.map(([, { frames }]) => frames)),
    new Set(rounds.flat().map(({ hash }) => hash)).size === 1 ? 'yes' : 'NO',
  );
}
