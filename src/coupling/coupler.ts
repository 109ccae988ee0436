// What a coupler is given and what it returns. docs/couplers.md is the manual.

import type { SphereField } from '../engine/subdomain.js';
import type { Ranks } from '../parallel/ranks.js';
import type { Scene } from '../scene/scene.js';
import type { Particles, ParticleStresses } from '../measure/tables.js';
import type { Matrix, Vector, VectorLike } from '../scene/check.js';
import type { Face } from '../scene/shapes.js';

type Columns = Required<Pick<Particles & ParticleStresses, SphereField>>;

/** A column of `particles()` or `particleStresses()`. */
export type CouplerField = keyof Columns;

/** A plane wall that boxes the sample, as it is now. */
export interface FaceState {
  /** m */
  point: Vector;
  /** Of unit length, into the sample. */
  normal: Vector;
  /** Its surface has the velocity `velocity` + `angularVelocity` x position, half a step behind (m/s, rad/s). */
  velocity: Vector;
  angularVelocity: Vector;
  /** Whether a servo or a support moves it by the force on it. */
  steered: boolean;
}

export interface SampleConditions {
  /** s */
  time: number;
  step: number;
  /** Since this coupler was last advanced (s); 0 the first time. */
  elapsed: number;
  /** The step that the spheres would take if no coupler shortened it (s). */
  timeStep: number;
  /** m/s2 */
  gravity: Vector;
  /** The edges of the periodic cell, with zeros for an axis that is not periodic (m). */
  cell: Matrix;
  /** Of that cell in the last step (1/s). Entry [i][j] is dv_i/dx_j. */
  velocityGradient: Matrix;
  faces: Partial<Record<Face, FaceState>>;
  /** The names of the walls that are not faces. */
  otherWalls: string[];
  count: number;
}

/** The scene at the start of a step. Its arrays are in order of id, and are shared: do not change them. */
export type CouplerSample<Field extends CouplerField = CouplerField> = SampleConditions &
  Pick<Columns, Field | 'id'>;

export interface FaceLoad {
  /** N */
  force: VectorLike;
  /** How the force resists the face's motion along its normal, for servos (N/m, and N s/m). Default: 0. */
  stiffness?: number;
  damping?: number;
  /** More of the first, from a sealed fluid, which resists only a change of the sample's volume (N/m). Default: 0. */
  volumeStiffness?: number;
}

/** How a coupler bears on the spheres' time step. */
export interface Pace {
  /**
   * The fastest rate at which its forces damp the spheres' motion (1/s): for a drag c v, the greatest c / m.
   * The default time step is stable for it, and no more than its inverse passes between two calls. Default: 0.
   */
  dampingRate?: number;
  /** A time that the default time step is to go into evenly (s), for a solver whose own step is fixed. Default: none. */
  period?: number;
}

/** It holds until the coupler is next advanced. */
export interface CouplerResult extends Pace {
  /** On each sphere of the sample: three entries a sphere (N, and N m). Default: none. */
  force?: Float64Array;
  torque?: Float64Array;
  /** They add to the spheres' force where a servo or a support reads it. */
  faces?: Partial<Record<Face, FaceLoad>>;
  /** A column for each name in `adds`. */
  fields?: Record<string, Float64Array>;
  /** The most time that may pass until the next call (s). The spheres take whole steps meanwhile. Default: one step. */
  timeStep?: number;
}

/** Cells for ParaView, as in an unstructured grid of VTK. */
export interface CouplerGrid {
  /** Three entries a point (m). */
  points: Float64Array;
  /** The points of all cells, in a row. */
  connectivity: Uint32Array;
  /** Where each cell's points end in that. */
  offsets: Uint32Array;
  /** VTK's number for the type of each cell, such as 10 for a tetrahedron and 12 for a hexahedron. */
  types: Uint8Array;
  /** By name, with the same number of entries for each cell. */
  cellData: Record<string, Float64Array | Uint32Array>;
}

/** @internal For a coupler whose work is done by the ranks. Workers run no code but scree's, so it is not for users. */
export interface Inside {
  readonly scene: Scene;
  /** These three only from `advance` or a request. */
  ranks(): Ranks;
  wallCount(): number;
  /** `faceWalls` has the index of each face's wall, or -1. Without `fields`, no sphere is gathered. */
  read(ranks: Ranks, fields?: CouplerField[]): Promise<{ sample: CouplerSample; faceWalls: number[] }>;
  /** Books the energy that `work` puts into the contacts. */
  withWork<Result>(ranks: Ranks, work: () => Promise<Result>): Promise<Result>;
  couplers(): object[];
  /** What the time step will be if the coupler of that name returns this pace (s). */
  timeStepWith(name: string, pace: Pace): number;
  /** As `changed`, for a coupler that is `behind`: it first catches up, and only then come `apply` and later edits. */
  changeFromNow(coupler: Pick<Coupler, 'name'>, change: unknown, apply?: () => void): void;
  /** As `changed`, but the coupler is not advanced any sooner. */
  note(coupler: Pick<Coupler, 'name'>, change: unknown): void;
}

/** What a coupler may ask of its simulation from its own methods; not from `advance`, `output` or `save`. */
export interface CouplerHost<Field extends CouplerField = CouplerField> {
  /**
   * Runs `work` between steps, in turn with the simulation's other calls. A script that is resumed gets the
   * answer that it got before, so `input` and the result must be plain data.
   */
  request<Result>(
    name: string,
    input: unknown,
    work: (read: () => Promise<CouplerSample<Field>>) => Result | Promise<Result>,
  ): Promise<Result>;
  /** Says that the script has changed the coupler, by this plain data. It is advanced before the next step. */
  changed(change: unknown): void;
  /** @internal */
  readonly inside: Inside;
}

/** Physics beside the spheres' own. It runs in the script's process, whatever the number of ranks. */
export interface Coupler<Field extends CouplerField = CouplerField> {
  /** Letters, digits and hyphens. It names the coupler's output, and its state in a checkpoint. */
  readonly name: string;
  /** The columns that its sample has, beside `id`. */
  readonly reads: readonly Field[];
  /** Columns that it adds to `particles()` and the output, each with its number of entries a sphere. */
  readonly adds?: Readonly<Record<string, number>>;
  /** The bodies other than spheres that it is right for. A scene with any others is refused. Default: none. */
  readonly handles?: readonly ('grains' | 'structures')[];
  /**
   * @internal Its result has no loads, and its sample only the clock. One that is `behind` the spheres is advanced as
   * soon as it is due, and one that goes `ahead` of them only before their next step.
   */
  readonly runsOnRanks?: 'behind' | 'ahead';
  /** Brings its own state up to the sample's time, and gives the loads from then on. */
  advance(sample: CouplerSample<Field>): CouplerResult | Promise<CouplerResult>;
  /** Called by `couple`. */
  attach?(host: CouplerHost<Field>): void;
  /** For each frame of a `vtkSeries`. */
  output?(): CouplerGrid | undefined | Promise<CouplerGrid | undefined>;
  /** All its state as plain data, as `sim.memory` takes it. */
  save?(): unknown;
  restore?(state: unknown): void;
  /** Called when the simulation is closed. */
  close?(): void | Promise<void>;
}
