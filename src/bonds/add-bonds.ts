import * as v from 'valibot';
import type { Driver } from '../control/driver.js';
import type { Ranks } from '../parallel/ranks.js';
import { check, flag, isList, numberThat, options, show, wholeNumber } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import type { Scene } from '../scene/scene.js';
import { descriptionOf, type Wall } from '../wall.js';
import { bondNamed, bondNear, bondToWalls, describePairs, type Bonding } from './operations.js';

export interface BondOptions {
  /** Bonds each pair whose centres are within this times the sum of their radii, from 1 to 4. Default: 1. */
  within?: number;
  /** In place of that, these pairs of ids, however far apart. */
  pairs?: Iterable<ArrayLike<number>>;
  /** In place of pairs, bonds to these walls each sphere whose centre is `within` times its radius of one, up to 1.5. */
  walls?: readonly Wall[];
  /** Whether bonds are free of stress as they are made. If not, they are so where the spheres just touch. Default: true. */
  relaxed?: boolean;
  /** Multiplies the strengths of each bond by a Weibull variate of scale 1. Default: all are equal. */
  weibull?: { modulus: number; seed?: number };
}

const bondOptions = options({
  within: v.optional(
    numberThat((value) => value >= 1 && value <= 4, 'a number from 1 to 4 (times the sum of the radii)'),
  ),
  pairs: v.optional(
    v.custom<Iterable<unknown>>(
      (value) => typeof value === 'object' && value !== null && Symbol.iterator in value,
      'an array of [id, id]',
    ),
  ),
  walls: v.optional(v.array(v.unknown(), 'an array of walls')),
  relaxed: v.optional(flag, true),
  weibull: v.optional(
    options({
      modulus: numberThat((value) => value >= 0.5, '0.5 or more'),
      seed: v.optional(wholeNumber(0, 2 ** 32 - 1), 0),
    }),
  ),
});

/** Spheres that were placed to touch may be apart by round-off. */
const slack = 1 + 1e-9;

function refuse(reason: string): never {
  throw new ScreeError(`addBonds: ${reason}`);
}

/** Each pair once, with the lower id first. */
function checkPairs(scene: Scene, pairs: Iterable<unknown>): Uint32Array {
  const distinct = new Map<string, Uint32Array>();
  for (const pair of pairs) {
    if (!isList(pair) || pair.length !== 2 || pair[0] === pair[1])
      refuse(`a pair is ${show(pair)}; it must be the ids of two different spheres.`);
    const ids = scene.existing('addBonds', Array.from(pair)).sort();
    distinct.set(String(ids), ids);
  }
  return Uint32Array.from([...distinct.values()].flatMap((ids) => [...ids]));
}

function checkWalls(scene: Scene, handles: unknown[]): Uint32Array {
  return Uint32Array.from(handles, (handle) => {
    const wall =
      descriptionOf(scene, handle) ?? refuse(`a wall is ${show(handle)}; it must be one of this simulation.`);
    scene.requireWall('addBonds', wall);
    if (!scene.materials.all.some(({ index }) => scene.materials.hasRole('bond', [wall.material, index])))
      refuse(`no law of the wall ${show(wall.name)} has a bond. Give its material one with setPair.`);
    return wall.index;
  });
}

async function gapsOf(ranks: Ranks, scene: Scene, pairs: Uint32Array): Promise<Float64Array> {
  const rows = await ranks.run(describePairs, pairs);
  return Float64Array.from({ length: pairs.length / 2 }, (_, row) => {
    const [first, second, distance, gap] = rows.subarray(4 * row);
    const names = `spheres ${pairs[2 * row]} and ${pairs[2 * row + 1]}`;
    if (gap === Infinity)
      refuse(`one of ${names} is a grain or a node, and only spheres can be bonded. Leave them out.`);
    if (!scene.materials.hasRole('bond', [first, second]))
      refuse(`the law between ${names} has no bond. Give their materials one with setPair.`);
    if (!(distance < 0.45 * Math.min(...scene.cell.period)))
      refuse(
        `${names} are ${distance.toPrecision(3)} m apart; a bond must be under 0.45 of the period. Leave them out.`,
      );
    return gap;
  });
}

/** Gives the number of new bonds. */
export async function addBonds(driver: Driver, input: BondOptions): Promise<number> {
  const { scene } = driver;
  const given = check('addBonds', bondOptions, input);
  if (!scene.materials.hasRole('bond'))
    refuse(
      'no law has a bond. Use one such as compose(cundallStrack(), bond.cohesive({ ... })) from scree/laws.',
    );
  if (given.pairs && (given.walls ?? given.within) !== undefined)
    refuse('pairs goes with neither within nor walls. Make two calls.');
  if (given.walls && (given.within ?? 1) > 1.5)
    refuse(`within is ${given.within}; for walls it must be up to 1.5.`);
  const [pairs, walls] = [
    given.pairs && checkPairs(scene, given.pairs),
    given.walls && checkWalls(scene, given.walls),
  ];
  const within = slack * (given.within ?? 1);
  const how: Bonding = {
    relaxed: given.relaxed,
    weibullModulus: given.weibull?.modulus ?? 0,
    seed: given.weibull?.seed ?? 0,
  };

  const bond = async (ranks: Ranks): Promise<number> => {
    if (pairs) return ranks.run(bondNamed, { ...how, pairs, gaps: await gapsOf(ranks, scene, pairs) });
    if (walls) return ranks.run(bondToWalls, { ...how, walls, within });
    return (
      (await ranks.run(bondNear, { ...how, within })) ??
      refuse(
        `within is ${given.within ?? 1}, at which a sphere could meet another twice in this periodic cell. Use less.`,
      )
    );
  };
  return driver.request(
    async (ranks) => {
      const made = await driver.inserting(ranks, () => bond(ranks));
      driver.review.sceneChanged();
      return made;
    },
    'addBonds',
    [how, within, pairs, walls],
  );
}
