import * as v from 'valibot';

/** Frozen plain data that has passed its checks, and so needs no more. */
export class Checked<Value extends { kind: string }> {
  private readonly known = new WeakSet<object>();

  add<Kind extends Value>(value: Kind): Kind {
    for (const part of Object.values(value)) if (Array.isArray(part)) Object.freeze(part);
    this.known.add(Object.freeze(value));
    return value;
  }

  /** Passes what was added. A copy, such as one from a file, is checked by `remake`. */
  schema(
    looksRight: (value: { kind: string }) => boolean,
    remake: (value: Value) => Value,
    wanted: string,
  ): v.GenericSchema<unknown, Value> {
    return v.pipe(
      v.custom<Value>(
        (value) =>
          typeof (value as Partial<Value> | null | undefined)?.kind === 'string' &&
          looksRight(value as Value),
        wanted,
      ),
      v.transform((value): Value => (this.known.has(value) ? value : remake(value))),
    );
  }
}
