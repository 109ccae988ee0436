// Serves a pool to a solver, which leads.

import * as v from 'valibot';
import { callable, check, numberThat, options, show } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { Link, linkEntries, requireWayIn, type LinkOptions } from '../external/link.js';
import { arrayIn, type Message } from '../external/messages.js';
import { SamplePool, type SampleResponses } from './pool.js';

/** The samples at their integration points. `writeVtk` takes it. */
export interface Increment extends SampleResponses {
  /** So far, this one included. */
  commits: number;
  /** m */
  position: Float64Array;
  /** What the solver has reported. */
  values: Record<string, number>;
}

export interface MultiscaleOptions extends LinkOptions {
  /** Called after each commit. */
  onCommit?: (increment: Increment) => unknown;
}

const where = 'multiscale';
const schema = options({
  ...linkEntries,
  onCommit: v.optional(callable<(increment: Increment) => unknown>('a function')),
});
const valuesSchema = v.optional(
  v.record(
    v.string(),
    numberThat(() => true, 'a finite number'),
    'a map of numbers',
  ),
  {},
);

/** Runs a solver whose material is the pool, to its end. Gives what it has reported at its commits, as columns. */
export async function multiscale(
  pool: SamplePool,
  input: MultiscaleOptions,
): Promise<Record<string, number[]>> {
  const { onCommit, ...linking } = check(where, schema, input);
  requireWayIn(where, linking);
  if (!(pool instanceof SamplePool))
    throw new ScreeError(`${where}: the pool is ${show(pool)}; give the result of await SamplePool.of().`);
  const [link, hello] = await Link.open(where, linking, 'samples', undefined);
  const { state } = pool;
  try {
    await pool.fill(
      hello.kinds ? arrayIn(where, hello, 'kinds', 1, Number(hello.count)) : (hello.count as number),
    );
    const { count } = pool;
    const unchanged = (): Promise<SampleResponses> => pool.trial(new Float64Array(9 * count));
    let responses = await unchanged();
    let reply: Message = { type: 'hello', ...responses, commits: state.history.length, state: state.solver };
    for (;;) {
      const request = await link.answer(reply, ['trial', 'commit', 'rollBack', 'end']);
      if (request.type === 'end') break;
      if (request.type === 'trial')
        responses = await pool.trial(arrayIn(where, request, 'gradient', 9, count));
      if (request.type === 'rollBack') responses = await unchanged();
      reply = { type: request.type, ...(request.type !== 'commit' && responses) };
      if (request.type !== 'commit') continue;
      const values = check(`${where}: the solver's values`, valuesSchema, request.values ?? undefined);
      const position = arrayIn(where, request, 'position', 3, count);
      await pool.commit();
      state.history.push(values);
      state.solver = request.state instanceof Uint8Array ? new Uint8Array(request.state) : undefined;
      await onCommit?.({ ...responses, commits: state.history.length, position, values });
      await pool.saveIfDue(false);
    }
    await pool.rollBack();
    await pool.saveIfDue(true);
  } finally {
    await link.close();
  }
  const names = new Set(state.history.flatMap((values) => Object.keys(values)));
  return Object.fromEntries(
    [...names].map((name) => [name, state.history.map((values) => (name in values ? values[name] : NaN))]),
  );
}
