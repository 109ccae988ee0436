import { relative } from 'node:path';
import { recordersMade, series, type Recorder } from '../io/recorder.js';

export interface SavedOutput {
  /** From the working folder, so that a job can be moved as a whole. */
  path: string;
  /** Among the recorders that the script's top level has named. */
  number?: number;
  state: unknown;
}

export function shortPath(path: string): string {
  return relative('.', path);
}

/** The series that one simulation writes, and those that it is to continue. */
export class Outputs {
  private readonly numbers = new WeakMap<Recorder, number>();
  private nextNumber = 0;
  private readonly used = new Map<string, Recorder>();
  private waiting = new Map<string, SavedOutput>();
  private madeBeforeResuming = 0;

  /** Returns what stands for the recorder in the journal, and numbers it, to tell two of one file apart. */
  name(recorder: Recorder): unknown {
    if (!this.numbers.has(recorder)) this.numbers.set(recorder, this.nextNumber++);
    return [shortPath(recorder.path), recorder[series].options];
  }

  /** Call it before each record. */
  use(recorder: Recorder): void {
    const path = shortPath(recorder.path);
    const saved = this.waiting.get(path);
    const isSame =
      recorder[series].serial < this.madeBeforeResuming &&
      (saved?.number === undefined || saved.number === this.numbers.get(recorder));
    if (saved && isSame) recorder[series].continueFrom(saved.state);
    this.waiting.delete(path);
    this.used.set(path, recorder);
  }

  async describe(): Promise<SavedOutput[]> {
    const saved = [...this.waiting.values()];
    for (const [path, recorder] of this.used) {
      const state = await recorder[series].mark();
      if (state !== undefined) saved.push({ path, number: this.numbers.get(recorder), state });
    }
    return saved;
  }

  adopt(saved: SavedOutput[]): void {
    this.waiting = new Map(saved.map((output) => [output.path, output]));
    this.madeBeforeResuming = recordersMade();
  }
}
