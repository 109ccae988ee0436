import type { EventEmitter } from 'node:events';
import { basename } from 'node:path';
import { readSeries } from '../plot/columns.js';
import type { Frame } from '../pictures/assemble.js';
import type { Series, Status } from '../pictures/picture.js';

export type Command = { action: 'pause' | 'resume' } | { action: 'step'; steps: number };

/** Frames to show. It emits 'change' when its status has. */
export interface Source extends EventEmitter {
  status(): Status;
  /** Undefined for one that is not, or no longer, there. */
  frame(key: number): Promise<Frame | undefined>;
  series(): Promise<Series[]>;
  steer?(command: Command): void;
}

const mostRows = 2000;

export function seriesOf(name: string, columns: Map<string, number[]>): Series {
  const spaced = (values: number[]): number[] => {
    const stride = Math.ceil(values.length / mostRows);
    return values.filter((_, row) => row % stride === 0 || row === values.length - 1);
  };
  return { name, columns: [...columns].map(([column, values]) => [column, spaced(values)]) };
}

/** Nothing for a file that is missing, or is no table. */
export async function seriesInFile(path: string): Promise<Series[]> {
  const columns = await readSeries(path).catch(() => undefined);
  return columns && columns.size > 1 ? [seriesOf(basename(path), columns)] : [];
}
