import { createHash, type Hash } from 'node:crypto';
import type { PortsState } from '../pack/port-state.js';
import type { Matrix } from '../scene/check.js';
import type { Furniture } from '../scene/scene.js';
import { decode, encode } from './encoding.js';
import type { Memory } from './memory.js';

/** What the script can see, without a query, of a call that ran callbacks or moved the clock. */
export interface Effects {
  step: number;
  time: number;
  nextId: number;
  nextAction: number;
  cell?: Matrix;
  /** Only if they changed. */
  furniture?: Furniture;
  memory?: Memory;
  ports?: Partial<PortsState>;
}

export interface Outcome {
  result?: unknown;
  /** The message of a ScreeError. */
  failure?: string;
  effects?: Effects;
}

export interface Call {
  name: string;
  /** Of its arguments, and of all that the script set up since the call before. */
  digest: string;
  /** Encoded. Absent while the call lasts. */
  outcome?: Uint8Array;
}

export const journalMebibytes = 128;

/** The calls that a script has made on one simulation from its top level, and what came of them. */
export class Journal {
  readonly calls: Call[] = [];
  /** Whether the script has set anything up since its last call. */
  hasNotes = false;
  private notes: Hash = createHash('sha256');
  private bytes = 0;

  note(value: unknown): void {
    this.notes.update(encode(value));
    this.hasNotes = true;
  }

  begin(name: string, input: unknown): Call {
    const call = { name, digest: this.notes.update(encode(input)).digest('hex').slice(0, 32) };
    this.notes = createHash('sha256');
    this.hasNotes = false;
    this.calls.push(call);
    return call;
  }

  /** Returns false if there is no room for the outcome. */
  end(call: Call, outcome: Outcome): boolean {
    const arrays = Object.values(outcome.result ?? {}).filter((value) => ArrayBuffer.isView(value));
    const hasRoom = (more: number): boolean => this.bytes + more <= journalMebibytes * 2 ** 20;
    // A large table is not copied only to be dropped.
    if (!hasRoom(arrays.reduce((bytes, array) => bytes + array.byteLength, 0))) return false;
    this.keep(call, new Uint8Array(encode(outcome)));
    return hasRoom(0);
  }

  /** Takes over an outcome from the journal of an earlier attempt. */
  repeat(call: Call, outcome: Uint8Array): Outcome {
    this.keep(call, outcome);
    return decode(outcome) as Outcome;
  }

  private keep(call: Call, outcome: Uint8Array): void {
    call.outcome = outcome;
    // A call itself takes about this much.
    this.bytes += outcome.length + 128;
  }
}
