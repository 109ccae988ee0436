import * as v from 'valibot';
import type { Coupler, CouplerField, CouplerResult } from '../../src/coupling/coupler.js';
import { sphereFields } from '../../src/engine/subdomain.js';
import { check, oneOf, options, text } from '../../src/scene/check.js';
import { Link, linkEntries, requireWayIn, type LinkOptions } from './link.js';
import { arrayIn } from './messages.js';

export interface ExternalForcesOptions extends LinkOptions {
  /** The columns that the solver gets, beside `id`. Default: position, radius, velocity, angularVelocity. */
  reads?: readonly CouplerField[];
  /** Of its state in a checkpoint. Default: 'external'. */
  name?: string;
}

const schema = options({
  ...linkEntries,
  reads: v.optional(v.array(oneOf(sphereFields), 'an array of names'), [
    'position',
    'radius',
    'velocity',
    'angularVelocity',
  ]),
  name: v.optional(text, 'external'),
});

/** Another program gets the spheres, and gives the force and the torque on each. */
export function externalForces(input: ExternalForcesOptions): Coupler {
  const where = 'externalForces';
  const given = check(where, schema, input);
  requireWayIn(where, given);
  let [link, saved]: [Link | undefined, unknown] = [undefined, undefined];
  let closing: Promise<unknown> = Promise.resolve();
  const close = async (): Promise<void> => {
    const open = link;
    link = undefined;
    await (closing = closing.then(() => open?.close()));
  };
  return {
    name: given.name,
    reads: given.reads,
    async advance(sample): Promise<CouplerResult> {
      const { time, elapsed, timeStep, gravity, cell, count, id } = sample;
      await closing;
      link ??= (await Link.open(where, given, 'particles', saved))[0];
      const columns = Object.fromEntries(given.reads.map((name) => [name, sample[name]]));
      const answer = await link.ask({
        type: 'step',
        time,
        elapsed,
        timeStep,
        gravity,
        cell,
        count,
        id,
        ...columns,
      });
      const [force, torque] = ['force', 'torque'].map((name) =>
        answer[name] ? arrayIn(where, answer, name, 3, count) : undefined,
      );
      // The simulation checks these two.
      return {
        force,
        torque,
        timeStep: (answer.timeStep ?? undefined) as number,
        dampingRate: (answer.dampingRate ?? undefined) as number,
      };
    },
    save: () => (link ? link.save() : saved),
    restore(state) {
      void close();
      saved = state;
    },
    close,
  };
}
