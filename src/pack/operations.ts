// What the ranks do for region measures, inlets and outlets. `key` stands for the region; see region-slots.ts.

import { exactSums } from '../engine/exact-sum.js';
import { defineOperation, type Operation, type Rank, type Ranks } from '../parallel/ranks.js';
import { askScene, type Scattered } from './commands.js';
import { joined } from '../scene/joined.js';
import { keyOf, slotOf } from './region-slots.js';
import type { Region } from './regions.js';

/** Only rank 0 is given `own`. */
function defineOnRegion<Shared, Result, Own = undefined>(
  name: string,
  run: (rank: Rank, input: Shared & { slot: number }, own?: Own) => Promise<Result>,
): (ranks: Ranks, region: Region, shared: Shared, own?: Own) => Promise<Result> {
  const operation: Operation<{ key: number; shared: Shared }, Result, { region: Region; own?: Own }> =
    defineOperation(name, async (rank, { key, shared }, local) =>
      run(rank, { ...shared, slot: await slotOf(rank, key, local?.region) }, local?.own),
    );
  return (ranks, region, shared, own) =>
    ranks.run(operation, { key: keyOf(region), shared }, { region, own });
}

/** In the order of `measureRegion` in native/regions/contents.hpp. */
export const sumContents = defineOnRegion<{ volume: number }, number[]>(
  'measureRegion',
  async ({ communicator, subdomain }, input) =>
    exactSums(await communicator.allReduce((await askScene(subdomain, 'measureRegion', input)).sums, 'sum')),
);

/** In no order. */
export const gatherInside = defineOnRegion<{ outside: boolean }, { id: Uint32Array; mass: Float64Array }>(
  'spheresIn',
  async ({ communicator, subdomain }, input) => {
    const parts = await communicator.gather(await askScene(subdomain, 'spheresIn', input));
    return {
      id: joined(
        Uint32Array,
        parts.map(({ id }) => id),
      ),
      mass: joined(
        Float64Array,
        parts.map(({ mass }) => mass),
      ),
    };
  },
);

export const findLeaper = defineOnRegion<{ interval: number }, number>(
  'findLeaper',
  async ({ communicator, subdomain }, input) =>
    (await communicator.allReduce((await askScene(subdomain, 'findLeaper', input)).id, 'min'))[0],
);

/** Finds room for spheres among `obstacles` and the walls. */
export type Placer = (parameters: Record<string, number | Float64Array>) => Promise<Scattered>;

/** Gives rank 0 the spheres that reach into the region, as x, y, z and radius, and a way to place more. */
export const amongSpheres = defineOnRegion<
  object,
  unknown,
  (obstacles: Float64Array, place: Placer) => Promise<void>
>('amongSpheres', async ({ communicator, subdomain }, { slot }, work) => {
  const parts = await communicator.gather((await askScene(subdomain, 'spheresTouching', { slot })).spheres);
  await work?.(joined(Float64Array, parts), (parameters) =>
    askScene(subdomain, 'placeSpheres', { ...parameters, slot }),
  );
});
