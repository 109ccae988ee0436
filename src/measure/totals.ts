import { exactSums } from '../engine/exact-sum.js';
import type { Communicator } from '../parallel/communicator.js';
import { defineOperation, type Operation } from '../parallel/ranks.js';
import { cellOf, contentOf, matrixOf } from '../scene/cell.js';
import type { Matrix } from '../scene/check.js';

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
  /** Translational plus rotational, of the spheres that are not fixed, relative to the flow of the cell (J). */
  kineticEnergy: number;
  translationalEnergy: number;
  rotationalEnergy: number;
  /** Stored in the contacts (J). */
  elasticEnergy: number;
  /** The mean net force on a free sphere over the mean contact force; 1 if forces act but no contact does. */
  unbalancedForce: number;
  /** The mean over `volume` of the stress that contacts carry (Pa): three rows, tension positive. */
  stress: Matrix;
  /** The stress that the spheres carry by their motion about its mean (Pa). It is not part of `stress`. */
  kineticStress: Matrix;
  /** p, the mean of the normal stresses with compression positive (Pa). */
  pressure: number;
  /** q, von Mises' stress (Pa). In a triaxial test it is the size of the axial less the lateral stress. */
  deviator: number;
  /**
   * The time integral of the symmetric part of `velocityGradient`, since the start or `resetStrain`.
   * Extension is positive. Normal strains are logarithmic, and shear strains are half the engineering ones.
   */
  strain: Matrix;
  /** ln(V / V0), the trace of `strain`. */
  volumetricStrain: number;
  /** Of the periodic cell and the faces in the last step (1/s). Entry [i][j] is dv_i/dx_j. */
  velocityGradient: Matrix;
  /** sqrt(2 D:D) d sqrt(density / p), where D is the rate of `strain` and d the mean diameter. */
  inertialNumber: number;
  /** The mean number of contacts of a sphere, those with walls included. */
  coordination: number;
  /** The same among the spheres that are not rattlers. */
  mechanicalCoordination: number;
  /** Spheres with fewer than two contacts. */
  rattlers: number;
  /** The mean of n n over the normals of the contacts between spheres. */
  fabric: Matrix;
  /** The edges of the periodic cell (m); zeros for an axis that is not periodic. */
  cell: Matrix;
  /** 1 - `solidVolume` / `volume`. */
  porosity: number;
  /** `volume` / `solidVolume` - 1. */
  voidRatio: number;
  /**
   * Between the faces and the periodic boundaries, if they close the sample (m3). Otherwise, of the box round
   * the spheres, cut by planes normal to an axis; a periodic axis counts its period.
   */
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
  /** Of the sample along each axis. */
  extent: { lower: number; upper: number; periodic: boolean; tilted: boolean }[];
}

function tensor(entry: (row: number, column: number) => number): Matrix {
  return [0, 1, 2].map((row) => [0, 1, 2].map((column) => entry(row, column))) as Matrix;
}

/** Where an entry is among xx, yy, zz, xy, yz, zx. */
function packed(row: number, column: number): number {
  return row === column ? row : 3 + ((row + 1) % 3 === column ? row : column);
}

function symmetricPart(matrix: Matrix): Matrix {
  return tensor((row, column) => (matrix[row][column] + matrix[column][row]) / 2);
}

function traceOf(matrix: Matrix): number {
  return matrix[0][0] + matrix[1][1] + matrix[2][2];
}

/** With nothing to divide by, there is nothing to divide. */
function ratio(amount: number, by: number): number {
  return by > 0 ? amount / by : 0;
}

/** Adds several arrays over the ranks in one reduction. */
async function sumAll(communicator: Communicator, ...arrays: Float64Array[]): Promise<Float64Array[]> {
  const sums = await communicator.allReduce(Float64Array.from(arrays.flatMap((array) => [...array])), 'sum');
  let start = 0;
  return arrays.map(({ length }) => sums.subarray(start, (start += length)));
}

export const measureTotals: Operation<undefined, Totals> = defineOperation(
  'totals',
  async ({ communicator, subdomain }) => {
    const own = await subdomain.totals();
    const [[counts, digits, ledger], ends] = await Promise.all([
      sumAll(communicator, own.counts, own.sums, own.ledger),
      communicator.allReduce(Float64Array.of(...own.lower.map((low) => -low), ...own.upper), 'max'),
    ]);
    const [spheres, movable, pairContacts, wallContacts, held, heldContacts] = counts;
    const sums = exactSums(digits);
    const [translationalEnergy, rotationalEnergy, elasticEnergy, contactForce, netForce] = sums.splice(0, 5);
    const [mass, solidVolume, diameters, freeMass] = sums.splice(0, 4);
    const [momentum, moment, normals, momentumFlux] = [3, 9, 6, 6].map((length) => sums.splice(0, length));

    const { edges, period } = cellOf(matrixOf(own.cell));
    const extent = period.map((length, axis) => {
      const periodic = length < Infinity;
      const [lower, upper] = periodic ? [0, length] : [-ends[axis], ends[3 + axis]];
      return { lower, upper, periodic, tilted: own.frame[1 + axis] > 0 };
    });
    const volume =
      own.frame[0] ||
      extent.reduce(
        (size, { lower, upper, periodic }) => size * (periodic ? 1 : Math.max(0, upper - lower)),
        contentOf(edges),
      );

    const contacts = pairContacts + wallContacts;
    const stress = tensor((row, column) => ratio(moment[3 * row + column], volume));
    const pressure = 0 - traceOf(stress) / 3;
    const deviatoric = symmetricPart(stress)
      .flat()
      .map((entry, index) => entry + (index % 4 === 0 ? pressure : 0));
    const [strain, velocityGradient] = [symmetricPart(matrixOf(own.strain)), matrixOf(own.gradient)];
    const shearRate = Math.SQRT2 * Math.hypot(...symmetricPart(velocityGradient).flat());
    const inertia = shearRate * ratio(diameters, spheres) * Math.sqrt(ratio(mass, solidVolume));
    return {
      measured: {
        spheres,
        contacts,
        wallContacts,
        kineticEnergy: translationalEnergy + rotationalEnergy,
        translationalEnergy,
        rotationalEnergy,
        elasticEnergy,
        unbalancedForce:
          netForce === 0 ? 0 : contactForce === 0 ? 1 : netForce / movable / (contactForce / contacts),
        stress,
        kineticStress: tensor((row, column) =>
          ratio(
            ratio(momentum[row] * momentum[column], freeMass) - momentumFlux[packed(row, column)],
            volume,
          ),
        ),
        pressure,
        deviator: Math.sqrt(1.5) * Math.hypot(...deviatoric),
        strain,
        volumetricStrain: traceOf(strain),
        velocityGradient,
        inertialNumber: inertia === 0 ? 0 : inertia / Math.sqrt(Math.max(0, pressure)),
        coordination: ratio(2 * pairContacts + wallContacts, spheres),
        mechanicalCoordination: ratio(heldContacts, held),
        rattlers: spheres - held,
        fabric: tensor((row, column) => ratio(normals[packed(row, column)], pairContacts)),
        cell: edges,
        porosity: 1 - ratio(solidVolume, volume),
        voidRatio: solidVolume > 0 ? volume / solidVolume - 1 : Infinity,
        volume,
        solidVolume,
        mass,
      },
      // The sums that are left are the losses to friction and viscosity of the step that is due.
      accumulated: exactSums(ledger).map((term, index) => term + (sums[index - 1] ?? 0)) as Accumulated,
      extent,
    };
  },
);
