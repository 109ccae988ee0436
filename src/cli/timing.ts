import { subscribe } from 'node:diagnostics_channel';
import { timingChannel } from '../engine/channels.js';
import type { RankTiming } from '../measure/timing.js';

function cellsOf({
  rank,
  threads,
  spheres,
  ghosts,
  steps,
  seconds,
  messagesSent,
  bytesSent,
}: RankTiming): Record<string, string | number> {
  const phases = Object.entries(seconds).map(([phase, value]) => [`${phase} (s)`, value.toFixed(2)] as const);
  const perStep = (value: number): string => (steps > 0 ? value / steps : 0).toFixed(1);
  return {
    rank,
    threads,
    spheres,
    ghosts,
    ...Object.fromEntries(phases),
    'messages/step': perStep(messagesSent),
    'kB/step': perStep(bytesSent / 1000),
  };
}

/** Prints a row for each rank when a simulation is closed. */
export function reportTimings(): void {
  subscribe(timingChannel.name, (message: unknown) => {
    const rows = (message as RankTiming[]).map(cellsOf);
    const headings = Object.keys(rows[0]);
    const line = (cells: (string | number)[]): string =>
      cells
        .map((cell, column) => String(cell).padStart(Math.max(headings[column].length, column === 0 ? 0 : 9)))
        .join('  ');
    process.stderr.write(`\n${[headings, ...rows.map((row) => Object.values(row))].map(line).join('\n')}\n`);
  });
}
