import { exactSums } from '../engine/exact-sum.js';
import { defineOperation, type Operation } from '../parallel/ranks.js';
import type { Vector } from '../scene/check.js';

export interface Measurement {
  /** s */
  time: number;
  step: number;
  /** Of the next step (s); 0 while there is no sphere to derive it from. */
  timeStep: number;
  spheres: number;
  /** Between two spheres, or a sphere and a wall. */
  contacts: number;
  /** Those of `contacts` that are with a wall. */
  wallContacts: number;
  /** Translational plus rotational, of the spheres that are not fixed (J). */
  kineticEnergy: number;
  translationalEnergy: number;
  rotationalEnergy: number;
  /** Stored in the contacts (J). */
  elasticEnergy: number;
  /** The mean net force on a free sphere over the mean contact force; 1 if forces act but no contact does. */
  unbalancedForce: number;
  /** The mean over `volume` of the stress that contacts carry (Pa): three rows, tension positive. */
  stress: [Vector, Vector, Vector];
  /** Of the box round the spheres, cut by planes normal to an axis; a periodic axis counts its period (m3). */
  volume: number;
  /** Of all spheres (m3). */
  solidVolume: number;
  /** Of all spheres (kg). */
  mass: number;
}

/** The terms of the ledger that add up over time, in the order of native/step/ledger.hpp. */
export type Accumulated = [
  gravitational: number,
  friction: number,
  viscous: number,
  damping: number,
  wallWork: number,
  appliedWork: number,
];

export interface Totals {
  measured: Omit<Measurement, 'time' | 'step' | 'timeStep'>;
  accumulated: Accumulated;
}

export const measureTotals: Operation<Vector, Totals> = defineOperation(
  'totals',
  async ({ communicator, subdomain }, period) => {
    const own = await subdomain.totals();
    const [spheres, movable, pairContacts, wallContacts] = await communicator.allReduce(own.counts, 'sum');
    const [
      translationalEnergy,
      rotationalEnergy,
      elasticEnergy,
      contactForce,
      netForce,
      mass,
      solidVolume,
      ...moments
    ] = exactSums(await communicator.allReduce(own.sums, 'sum'));
    const accumulated = exactSums(await communicator.allReduce(own.ledger, 'sum')) as Accumulated;
    const lower = await communicator.allReduce(own.lower, 'min');
    const upper = await communicator.allReduce(own.upper, 'max');

    const contacts = pairContacts + wallContacts;
    const sides = period.map((length, axis) =>
      length < Infinity ? length : Math.max(0, upper[axis] - lower[axis]),
    );
    const volume = sides[0] * sides[1] * sides[2];
    const row = (index: number): Vector =>
      moments.slice(3 * index, 3 * index + 3).map((moment) => (volume > 0 ? moment / volume : 0)) as Vector;
    const unbalancedForce =
      netForce === 0 ? 0 : contactForce === 0 ? 1 : netForce / movable / (contactForce / contacts);
    return {
      measured: {
        spheres,
        contacts,
        wallContacts,
        kineticEnergy: translationalEnergy + rotationalEnergy,
        translationalEnergy,
        rotationalEnergy,
        elasticEnergy,
        unbalancedForce,
        stress: [row(0), row(1), row(2)],
        volume,
        solidVolume,
        mass,
      },
      accumulated,
    };
  },
);
