import * as v from 'valibot';
import { check, finite, flag, options, positive, wholeNumber, type Vector } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import type { Law } from '../scene/laws.js';
import type { MaterialProperties } from '../scene/materials.js';
import { mesh } from '../scene/mesh.js';
import { lawSchema } from '../scene/parts/compose.js';
import { behaviourOf } from '../scene/parts/part.js';
import { partsOf } from '../scene/parts/plain.js';
import { plane } from '../scene/shapes.js';
import { Simulation } from '../simulation.js';

/** A straight stretch of the path, to these values. One that is left out stays as it is. */
export interface Leg {
  /** m; negative for a gap. */
  overlap?: number;
  /** The slip of the second body over the first (m). */
  shear?: number;
  /** How far it has rolled on the first (rad). */
  bend?: number;
  /** And turned about the normal (rad). */
  twist?: number;
  /** Default: 1000. */
  steps?: number;
  /** Rows of the table, at equal numbers of steps. Default: 10, or one for each step if there are fewer. */
  rows?: number;
}

export interface TraceOptions {
  law: Law;
  /** Of both bodies. */
  material: MaterialProperties;
  /** Of both spheres, or of each (m). */
  radius: number | readonly [number, number];
  /** Makes the first body a plane. Default: false. */
  wall?: boolean;
  /** At the start (m). A law with a bond is bonded there, free of stress. Default: 0. */
  overlap?: number;
  /** Lays a joint between the spheres, whose normal is tilted by this angle towards the shear (rad). Default: none. */
  joint?: number;
  /** s. Default: 1e-6. */
  timeStep?: number;
  path: readonly Leg[];
}

/** Forces and couples are those that resist the motion: a normal force is positive in compression. */
export interface TraceRow {
  /** s */
  time: number;
  overlap: number;
  shear: number;
  bend: number;
  twist: number;
  /** N */
  normalForce: number;
  shearForce: number;
  /** N m */
  bendingCouple: number;
  twistingCouple: number;
  /** On the second body, of the shear force and the bending couple together (N m). */
  torque: number;
  /** Stored in the contact (J). */
  energy: number;
  /** As in `contacts()`. */
  bond: number;
}

const mostRows = 100_000;
const legOptions = options({
  overlap: v.optional(finite('m')),
  shear: v.optional(finite('m')),
  bend: v.optional(finite('rad')),
  twist: v.optional(finite('rad')),
  steps: v.optional(wholeNumber(1, 1e8), 1000),
  rows: v.optional(wholeNumber(1, mostRows), 10),
});
const traceOptions = options({
  law: lawSchema,
  material: v.unknown(),
  radius: v.union(
    [positive('m'), v.strictTuple([positive('m'), positive('m')])],
    'a radius above 0, or two (m)',
  ),
  wall: v.optional(flag, false),
  overlap: v.optional(finite('m'), 0),
  joint: v.optional(finite('rad')),
  timeStep: v.optional(positive('s'), 1e-6),
  path: v.pipe(v.array(legOptions, 'an array of legs'), v.nonEmpty('at least one leg')),
});
type Checked = v.InferOutput<typeof traceOptions>;

const freedoms = ['overlap', 'shear', 'bend', 'twist'] as const;
type State = Record<(typeof freedoms)[number], number>;

/** The normal is along z and the shear along x. Two spheres slip by spinning, so that their normal stays. */
class Rig {
  readonly sim: Simulation;
  private readonly radii: readonly [number, number];
  private readonly moved: number;

  constructor(private readonly given: Checked) {
    const { law, radius, wall, timeStep } = given;
    const [first, second] = typeof radius === 'number' ? [radius, radius] : radius;
    [this.radii, this.moved] = [[wall ? 0 : first, second], wall ? 0 : 1];
    const deepest = Math.max(given.overlap, ...given.path.map(({ overlap = 0 }) => overlap));
    if (deepest > Math.min(wall ? second : first, second) / 2)
      throw new ScreeError(
        `traceLaw: an overlap is ${deepest} m; it must be at most half the smaller radius.`,
      );
    this.sim = new Simulation({ law, timeStep, ranks: 1, threads: 1 });
  }

  async setUp(): Promise<void> {
    const { sim, given } = this;
    const [first, second] = this.radii;
    const material = sim.addMaterial(given.material as MaterialProperties);
    const floor = given.wall
      ? [sim.addWall(plane({ point: [0, 0, 0], normal: [0, 0, 1] }), { material })]
      : undefined;
    if (!floor) sim.addSpheres([{ position: [0, 0, -first], radius: first }], { material, fixed: true });
    sim.addSpheres([{ position: [0, 0, second - given.overlap], radius: second }], { material, fixed: true });
    if (given.joint !== undefined) {
      const [across, up] = [second * Math.cos(given.joint), -second * Math.sin(given.joint)];
      const vertices = [-across, -second, -up, across, -second, up, 0, second, 0];
      sim.setJoints(mesh({ vertices, triangles: [0, 1, 2] }));
    }
    if (!partsOf(given.law).some((part) => behaviourOf(part).role === 'bond')) return;
    if ((await sim.addBonds(floor ? { walls: floor, within: 1.5 } : { pairs: [[0, 1]] })) === 0)
      throw new ScreeError(
        `traceLaw: overlap is ${given.overlap}; a bond to a wall spans at most half a radius.`,
      );
  }

  /** `sideways` has the rates of all but the overlap. */
  move(closing: number, sideways: State): void {
    const [first, second] = this.radii;
    const { shear, bend, twist } = sideways;
    if (this.given.wall) {
      const velocity: Vector = [shear + second * bend, 0, -closing];
      this.sim.updateSpheres(0, { velocity, angularVelocity: [0, bend, twist] });
      return;
    }
    const common = -(shear + second * bend) / (first + second);
    this.sim.updateSpheres(0, { angularVelocity: [0, common, -twist / 2] });
    this.sim.updateSpheres(1, { velocity: [0, 0, -closing], angularVelocity: [0, common + bend, twist / 2] });
  }

  async read(state: State): Promise<TraceRow> {
    const { sim } = this;
    const [contacts, particles, { elasticEnergy }] = [
      await sim.contacts(),
      await sim.particles(),
      await sim.measure(),
    ];
    const [force, couple] =
      contacts.count > 0
        ? [contacts.force, contacts.couple]
        : [
            [0, 0, 0],
            [0, 0, 0],
          ];
    return {
      time: sim.time,
      ...state,
      normalForce: force[2],
      shearForce: 0 - force[0],
      bendingCouple: 0 - couple[1],
      twistingCouple: 0 - couple[2],
      torque: particles.contactTorque[3 * this.moved + 1],
      energy: elasticEnergy,
      bond: contacts.bond?.at(0) ?? 0,
    };
  }
}

/** Drives two grains along a path, and tabulates what the law does. */
export async function traceLaw(input: TraceOptions): Promise<TraceRow[]> {
  const given = check('traceLaw', traceOptions, input);
  const rig = new Rig(given);
  try {
    await rig.setUp();
    let state: State = { overlap: given.overlap, shear: 0, bend: 0, twist: 0 };
    let rates: State = { overlap: 0, shear: 0, bend: 0, twist: 0 };
    const table = [await rig.read(state)];
    for (const { steps, rows, ...target } of given.path) {
      const [start, before] = [state, rates];
      const each = (value: (from: number, to: number) => number): State =>
        Object.fromEntries(
          freedoms.map((name) => [name, value(start[name], target[name] ?? start[name])]),
        ) as State;
      rates = each((from, to) => (to - from) / (steps * given.timeStep));
      // A step adds the slip of the one before it, so the new rates of that start a step late.
      rig.move(rates.overlap, before);
      await rig.sim.run({ steps: 1 });
      rig.move(rates.overlap, rates);
      for (let row = 1, done = 1, count = Math.min(rows, steps); row <= count; row++) {
        const end = Math.round((steps * row) / count);
        if (end > done) await rig.sim.run({ steps: end - done });
        done = end;
        state = each((from, to) => (end === steps ? to : from + ((to - from) * end) / steps));
        table.push(await rig.read(state));
      }
    }
    return table;
  } finally {
    await rig.sim.close();
  }
}
