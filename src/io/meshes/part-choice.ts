import { show } from '../../scene/check.js';
import { ScreeError } from '../../scene/errors.js';

const mostListed = 40;

/** The option `parts`, and the names that a file turns out to have. */
export class PartChoice {
  /** Undefined when the whole file is wanted. */
  readonly names?: readonly string[];
  private readonly seen: Set<string> = new Set();

  constructor(parts?: string | number | readonly (string | number)[]) {
    this.names = parts === undefined ? undefined : [parts].flat().map(String);
  }

  /** Whether to keep something that belongs to the parts `names`. */
  wants(names: readonly string[]): boolean {
    if (!this.names) return true;
    for (const name of names) if (name !== '') this.seen.add(name);
    return this.names.some((name) => names.includes(name));
  }

  /** Call once every part has been offered. */
  finish(where: string): void {
    const missing = this.names?.find((name) => !this.seen.has(name));
    if (missing === undefined) return;
    const listed = [...this.seen].slice(0, mostListed).map(show).join(', ');
    throw new ScreeError(
      `${where}: there is no part ${show(missing)}. ` +
        (this.seen.size === 0
          ? 'The file names no parts; leave the option parts out.'
          : `The parts are ${listed}${this.seen.size > mostListed ? ' and more' : ''}.`),
    );
  }
}
