import * as v from 'valibot';
import type { CouplerSample } from '../../src/coupling/coupler.js';
import { check, oneOf, options, positive, show, vector } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { CellFluid } from '../cfd/cell-fluid.js';
import { cellsOfMesh } from '../cfd/cells.js';
import { requirePeriods } from '../cfd/lattice.js';
import { needsGradient, type Fields, type Medium } from '../cfd/medium.js';
import {
  forceEntries,
  heatSchema,
  mappingEntries,
  propertyEntries,
  type FluidHeatOptions,
  type ForceOptions,
  type MappingOptions,
} from '../cfd/options.js';
import { Link, linkEntries, requireWayIn, type LinkOptions } from './link.js';
import { arrayIn, type Message } from './messages.js';

export interface ExternalFluidOptions extends LinkOptions, ForceOptions, MappingOptions {
  /** The longest time between two exchanges, if the solver has no fixed step (s). Default: 100 steps of the spheres. */
  timeStep?: number;
  /** The solver then trades heat too. Default: none. */
  heat?: FluidHeatOptions;
}

const schema = options({
  ...linkEntries,
  ...forceEntries,
  ...mappingEntries,
  timeStep: v.optional(positive('s')),
  heat: heatSchema,
});

const helloSchema = v.looseObject({
  ...propertyEntries,
  model: oneOf(['porous', 'dense', 'point', 'oneWay']),
  min: vector('m'),
  max: vector('m'),
  timeStep: v.nullish(positive('s')),
});

type Options = v.InferOutput<typeof schema>;

function mediumOf(
  where: string,
  given: Options,
  link: Link,
  hello: Message,
  last: Message | undefined,
): Medium {
  const { density, viscosity, model, min, max, timeStep } = check(
    `${where}: the solver's hello`,
    helloSchema,
    hello,
  );
  if (min.some((low, axis) => low >= max[axis]))
    throw new ScreeError(
      `${where}: the solver's min is ${show(min)}; it must be below its max, ${show(max)}.`,
    );
  const volumes = arrayIn(where, hello, 'volumes', 1);
  if (volumes.some((volume) => volume <= 0))
    throw new ScreeError(`${where}: a cell of the solver has a volume of 0 or less. Check its mesh.`);
  const column = (
    message: Message,
    name: string,
    width: number,
    isNeeded = false,
  ): Float64Array | undefined =>
    isNeeded || message[name] ? arrayIn(where, message, name, width, volumes.length) : undefined;
  let shown = last as Awaited<ReturnType<Medium['describe']>> | undefined;
  const initial = column(hello, 'velocity', 3) ?? new Float64Array(3 * volumes.length);
  return {
    cells: cellsOfMesh(arrayIn(where, hello, 'centres', 3, volumes.length), volumes, min, max),
    physics: { ...given, model, density, viscosity },
    fixedStep: timeStep ?? undefined,
    initial: () => Promise.resolve({ velocity: initial }),
    advance: async (time, span, loads): Promise<Fields & { stable?: number }> => {
      const answer = await link.ask({ type: 'step', time, span, ...loads });
      const velocity = arrayIn(where, answer, 'velocity', 3, volumes.length);
      const [pressure, temperature] = [
        column(answer, 'pressure', 1),
        column(answer, 'temperature', 1, !!given.heat),
      ];
      shown = { velocity, ...(pressure && { pressure }), ...(temperature && { temperature }) };
      return {
        velocity,
        temperature,
        pressureGradient: column(answer, 'pressureGradient', 3, model === 'porous'),
        velocityGradient: column(answer, 'velocityGradient', 9, needsGradient(given)),
        stable:
          check(`${where}: the solver's timeStep`, v.nullish(positive('s')), answer.timeStep) ?? undefined,
      };
    },
    describe: () => Promise.resolve(shown ?? { velocity: initial }),
    save: async () => ({ state: await link.save(), shown }),
    close: () => link.close(),
  };
}

class ExternalFluid extends CellFluid {
  constructor(private readonly options: Options) {
    super('externalFluid', options);
  }

  protected async open(sample: CouplerSample<never>, saved: unknown): Promise<Medium> {
    const { state, shown } = (saved ?? {}) as { state?: Uint8Array; shown?: Message };
    const [link, hello] = await Link.open(this.kind, this.options, 'cells', state);
    try {
      const medium = mediumOf(this.kind, this.options, link, hello, shown);
      requirePeriods(this.kind, hello as { min: number[]; max: number[] }, sample);
      return medium;
    } catch (error) {
      await link.close();
      throw error;
    }
  }
}

/** A fluid on cells that another program solves. scree maps the spheres to its cells, and finds the forces. */
export function externalFluid(input: ExternalFluidOptions): CellFluid {
  const given = check('externalFluid', schema, input);
  requireWayIn('externalFluid', given);
  return new ExternalFluid(given);
}
