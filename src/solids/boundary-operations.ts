// What the ranks do for a wall that a solver moves, and for a uniform boundary. See native/binding/solid_commands.cpp.

import { defineOperation, type Operation } from '../parallel/ranks.js';
import { joined } from '../scene/joined.js';

/** Sends a mesh wall's vertices to `target` within `span` (s). */
export const aimNodes: Operation<{ wall: number; target: Float64Array; span: number }, void> =
  defineOperation('aimNodes', async ({ subdomain }, input) => {
    const shape = subdomain.walls[input.wall]?.shape;
    const { vertices, triangles } = shape?.kind === 'mesh' ? shape : {};
    await subdomain.command('aimNodes', { ...input, vertices, triangles });
  });

/** For each of `nodes`, three exact sums, or three numbers once rounded (N s). */
export interface Impulses {
  nodes: Uint32Array;
  digits: Float64Array;
}

export const noImpulses: Impulses = { nodes: new Uint32Array(), digits: new Float64Array() };

/** Those that the ranks have summed, with `earlier` ones. To `take` them rounds them, and starts afresh. */
export const gatherImpulses: Operation<{ wall: number; take: boolean }, Impulses, Impulses> = defineOperation(
  'impulses',
  async ({ communicator, subdomain }, { wall, take }, earlier) => {
    const report = (more: Impulses, rounded: boolean): Promise<Impulses> =>
      subdomain.command('impulses', { wall, take, rounded, ...more });
    const parts = await communicator.gather(earlier ?? (await report(noImpulses, false)));
    if (!earlier) return noImpulses;
    const nodes = joined(
      Uint32Array,
      parts.map((part) => part.nodes),
    );
    return report(
      {
        nodes,
        digits: joined(
          Float64Array,
          parts.map((part) => part.digits),
        ),
      },
      take,
    );
  },
);

/** `blocked` and `freed` have a bit for each axis. */
export const imposeVelocities: Operation<
  { ids: Uint32Array; velocity: Float64Array; blocked: number; freed: number },
  void
> = defineOperation('imposeVelocities', async ({ subdomain }, input) => {
  await subdomain.command('imposeVelocities', input);
});
