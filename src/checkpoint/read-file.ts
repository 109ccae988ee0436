import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import * as v from 'valibot';
import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { decode } from './encoding.js';
import * as layout from './layout.js';

function isSealed(head: Buffer): boolean {
  return layout.sealOf(head).equals(head.subarray(-layout.sealLength));
}

/** Gives the sections of a checkpoint in order, each only once its checksum has been verified. */
export class CheckpointReader {
  format = 0;
  private descriptor: number | undefined;
  private size = 0;
  private position = 0;
  private digest: Buffer = Buffer.alloc(layout.digestLength);

  constructor(readonly path: string) {
    try {
      // Without O_NONBLOCK, opening a pipe would wait for ever.
      this.descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    } catch (cause) {
      this.refuse(`it cannot be opened (${(cause as Error).message}). Check the name and the folder.`);
    }
    const status = fstatSync(this.descriptor);
    if (!status.isFile()) this.refuse('it is a folder or a device. Name a file that save() wrote.');
    this.size = status.size;
    this.checkHead();
  }

  /** Stands for the whole content. */
  get checksum(): string {
    return this.bytes(this.size - layout.digestLength, layout.digestLength).toString('hex');
  }

  /** The next section, if it has this name. */
  optional<Value>(name: string, schema: v.GenericSchema<unknown, Value>): Value | undefined {
    const { head, found } = this.peek();
    if (found !== name) return undefined;
    const length = head.readUInt32LE(layout.nameLength);
    const body = this.bytes(this.position + head.length, length + layout.digestLength);
    const payload = body.subarray(0, length);
    this.digest = layout.sha256(this.digest, head, payload);
    if (!this.digest.equals(body.subarray(length))) this.damaged(`the section '${name}' fails its checksum`);
    this.position += head.length + body.length;
    let value: unknown;
    try {
      value = decode(payload);
    } catch (error) {
      this.damaged(`the section '${name}' cannot be decoded: ${(error as Error).message}`);
    }
    const result = v.safeParse(schema, value, { abortEarly: true });
    if (result.success) return result.output;
    const [issue] = result.issues;
    this.damaged(`in the section '${name}', ${v.getDotPath(issue) ?? 'the content'} is ${show(issue.input)}`);
  }

  required<Value>(name: string, schema: v.GenericSchema<unknown, Value>): Value {
    const value = this.optional(name, schema);
    if (value !== undefined) return value;
    if (this.position === layout.fileHeadLength && ['pool', 'physics'].includes(this.peek().found))
      this.refuse(
        `it holds ${name === 'pool' ? 'a simulation. Use Simulation.load' : 'a pool of samples. Use SamplePool.load'}.`,
      );
    this.refuse(
      `it has a section ${show(this.peek().found)} where this release expects '${name}'. If a newer scree ` +
        'wrote it, load it with that one.',
    );
  }

  /** Checks that nothing is left, and closes the file. */
  finish(): void {
    this.required('end', v.null());
    if (this.position !== this.size) this.damaged('it goes on after its last section');
    this.close();
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  damaged(detail: string): never {
    this.refuse(`it is damaged (${detail}). Use another copy, or an earlier checkpoint.`);
  }

  private refuse(reason: string): never {
    this.close();
    throw new ScreeError(`Cannot load ${this.path}: ${reason}`);
  }

  private checkHead(): void {
    const head = this.bytes(0, Math.min(this.size, layout.fileHeadLength));
    const start = head.subarray(0, layout.magic.length);
    if (!start.equals(layout.magic.subarray(0, start.length))) {
      this.refuse('it is not a scree checkpoint. Name a file that save() wrote.');
    }
    const cutShort = (whole: string): never =>
      this.refuse(
        `it is cut short, at ${this.size}${whole} bytes. Copy it again, or use an earlier checkpoint.`,
      );
    if (head.length < layout.fileHeadLength) cutShort('');
    if (!isSealed(head)) this.damaged('its head fails its checksum');
    const format = (this.format = head.readUInt32LE(8));
    if (format > layout.format) {
      this.refuse(
        `it has format ${format}, and this release reads up to ${layout.format}. Use a newer scree.`,
      );
    }
    const length = Number(head.readBigUInt64LE(12));
    if (length > this.size) cutShort(` of ${length}`);
    if (length < this.size) this.damaged(`it has ${this.size} bytes, but ${length} were written`);
    this.position = head.length;
  }

  private peek(): { head: Buffer; found: string } {
    const head = this.bytes(this.position, layout.sectionHeadLength);
    if (!isSealed(head)) this.damaged(`the section at byte ${this.position} fails its checksum`);
    return { head, found: head.toString('latin1', 0, layout.nameLength).replace(/\0+$/, '') };
  }

  private bytes(position: number, length: number): Buffer {
    if (position < 0 || position + length > this.size) this.damaged('a section runs past the end');
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0, count; done < length; done += count) {
      try {
        count = readSync(
          this.descriptor ?? -1,
          bytes,
          done,
          Math.min(length - done, 2 ** 30),
          position + done,
        );
      } catch (cause) {
        this.refuse(`it cannot be read (${(cause as Error).message}). Check the disk.`);
      }
      if (count === 0) this.damaged('it shrank while it was being read');
    }
    return bytes;
  }
}
