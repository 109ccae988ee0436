import type { InputFile } from '../input-file.js';
import { pickRows, type FileColumns } from './loaded-spheres.js';

/** The option `types`. */
export class TypeChoice {
  private readonly wanted?: ReadonlySet<number>;
  private readonly seen: Set<number> = new Set();

  constructor(
    private readonly file: InputFile,
    types: number | readonly number[] | undefined,
  ) {
    this.wanted = types === undefined ? undefined : new Set([types].flat());
  }

  filter(columns: FileColumns): FileColumns {
    const { wanted } = this;
    if (!wanted) return columns;
    const types = columns.type ?? columns.material;
    if (!types) throw this.file.error('the file gives no types or material ids; leave the option types out.');
    for (const type of types) if (wanted.has(type) || this.seen.size < 40) this.seen.add(type);
    const rows = new Uint32Array(columns.count).map((_, row) => row);
    return pickRows(
      columns,
      rows.filter((row) => wanted.has(types[row])),
    );
  }

  /** Call after the last rows. */
  finish(): void {
    const missing = [...(this.wanted ?? [])].find((type) => !this.seen.has(type));
    if (missing === undefined) return;
    const present = [...this.seen].sort((a, b) => a - b).join(', ');
    throw this.file.error(`no sphere is of type ${missing}; the types are ${present}.`);
  }
}
