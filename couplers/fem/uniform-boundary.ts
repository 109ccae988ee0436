// Uniform stress or strain on the outer grains of a sample of any shape.

import * as v from 'valibot';
import { rowsOf } from '../../src/coupling/columns.js';
import type {
  Coupler,
  CouplerGrid,
  CouplerHost,
  CouplerResult,
  CouplerSample,
} from '../../src/coupling/coupler.js';
import type { Engine } from '../../src/engine/addon.js';
import { newPoreEngine } from '../../src/engine/pore-addon.js';
import { matrixOf } from '../../src/scene/cell.js';
import { check, finite, options, positive, text, wholeNumber, type Matrix } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { apply, byAxis, length, minus, plus, transposed, vectorAt, zero } from '../../src/scene/vectors.js';
import { imposeVelocities } from '../../src/solids/boundary-operations.js';
import { alphaSurface, patchesOf, sharesOf, type Patches } from './alpha-shape.js';

/** Pa, tension positive; or 1/s. */
type Control = { stress: number } | { strainRate: number };

/** As for `deform`. A normal component that is left out is held still, and `xz: { strainRate }` is dv_x/dz. */
export type UniformLoading = Partial<Record<'xx' | 'yy' | 'zz' | 'xy' | 'xz' | 'yz', Control>>;

export interface UniformBoundaryOptions extends UniformLoading {
  /** The radius of the ball that feels the surface (m). A hollow that it cannot enter is inside. Default: 3 mean radii. */
  probe?: number;
  /** Steps between two updates of the forces and velocities. Default: 50. */
  steps?: number;
  /** Default: 'boundary'. */
  name?: string;
}

export interface BoundaryMeasurement {
  /** Of the surface through the centres of the outer grains (m3, m2). */
  volume: number;
  area: number;
  /** The number of those. */
  grains: number;
  /** That all contacts carry, over `volume` (Pa). */
  stress: Matrix;
  /** Of the surface since it was coupled, or `resetStrain`; logarithmic, as in `measure()`. */
  strain: Matrix;
}

const where = 'uniformBoundary';
const control = v.optional(
  v.union(
    [options({ stress: finite('Pa') }), options({ strainRate: finite('1/s') })],
    '{ stress } or { strainRate }, with a number',
  ),
);
const loadingEntries = { xx: control, yy: control, zz: control, xy: control, xz: control, yz: control };
const schema = options({
  ...loadingEntries,
  probe: v.optional(positive('m')),
  steps: v.optional(wholeNumber(1), 50),
  name: v.optional(text, 'boundary'),
});
const reals: v.GenericSchema<Float64Array> = v.instance(Float64Array);
const wholes: v.GenericSchema<Uint32Array> = v.instance(Uint32Array);
const stateSchema = v.object({
  loading: options(loadingEntries),
  strain: v.array(v.number()),
  /** The grains when the surface was found, and its triangles as rows of them. */
  found: v.optional(
    v.object({ id: wholes, position: reals, radius: reals, triangles: wholes, shares: reals }),
  ),
  /** The outer grains at the last update. `axes` has a bit for each along which `driven` ones were moved. */
  last: v.optional(
    v.object({
      id: wholes,
      position: reals,
      areas: reals,
      volume: v.number(),
      driven: wholes,
      axes: v.number(),
    }),
  ),
});

type State = v.InferOutput<typeof stateSchema>;
type Field = 'position' | 'radius' | 'fixed' | 'stress';

/** Along each axis the outer grains are either moved, by that row of the gradient, or pulled, by that of the stress. */
function tensorsOf(loading: UniformLoading): { axes: number; stress: Matrix; gradient: Matrix } {
  const [stress, gradient] = [byAxis(zero), byAxis(zero)];
  const isPulled = (axis: number): boolean =>
    'stress' in (loading[(['xx', 'yy', 'zz'] as const)[axis]] ?? {});
  for (const [name, given] of Object.entries<Control | undefined>(loading)) {
    if (!given) continue;
    const [i, j] = [0, 1].map((place) => 'xyz'.indexOf(name[place]));
    if ('stress' in given) stress[i][j] = stress[j][i] = given.stress;
    else gradient[i][j] = given.strainRate;
    if ('stress' in given ? isPulled(i) && isPulled(j) : !isPulled(i)) continue;
    throw new ScreeError(
      `${where}: ${name} has a ${'stress' in given ? `stress, so give one to ${name[0].repeat(2)} and ${name[1].repeat(2)} too` : `strainRate, so ${name[0].repeat(2)} cannot have a stress`}.`,
    );
  }
  return {
    axes: [0, 1, 2].reduce((bits, axis) => bits | (isPulled(axis) ? 0 : 1 << axis), 0),
    stress,
    gradient,
  };
}

export class UniformBoundary implements Coupler<Field> {
  readonly name: string;
  readonly reads = ['position', 'radius', 'fixed'] as const;
  private state: State;
  private host: CouplerHost<Field> | undefined;
  private engine: Engine | undefined;

  /** @internal */
  constructor(private readonly given: v.InferOutput<typeof schema>) {
    const { name, xx, yy, zz, xy, xz, yz } = given;
    this.name = name;
    this.state = { loading: { xx, yy, zz, xy, xz, yz }, strain: new Array<number>(9).fill(0) };
    tensorsOf(this.state.loading);
  }

  /** Replaces the loading. */
  set(loading: UniformLoading): void {
    const checked = check(where, options(loadingEntries), loading);
    tensorsOf(checked);
    this.coupled.changed(checked);
    this.state.loading = checked;
  }

  resetStrain(): Promise<void> {
    return this.coupled.request('resetStrain', undefined, async (read) => {
      const now = this.strainAt(await read());
      this.state.strain = this.state.strain.map((entry, at) => entry - now[at]);
    });
  }

  measure(): Promise<BoundaryMeasurement> {
    const { inside } = this.coupled;
    return this.coupled.request('measure', undefined, async () => {
      const { sample } = await inside.read(inside.ranks(), [...this.reads, 'stress']);
      const { triangles, shares } = await this.surfaceOf(sample);
      const { volume, area, rows } = patchesOf(sample.position, triangles, shares);
      const moment = new Float64Array(9);
      sample.stress.forEach(
        (entry, at) => (moment[at % 9] += (entry * 4 * Math.PI * sample.radius[Math.floor(at / 9)] ** 3) / 3),
      );
      return {
        volume,
        area,
        grains: rows.length,
        stress: matrixOf(moment.map((entry) => entry / volume)),
        strain: matrixOf(this.strainAt(sample)),
      };
    });
  }

  attach(host: CouplerHost<Field>): void {
    if (host.inside.scene.cell.period.some(Number.isFinite))
      throw new ScreeError(`${where}: a periodic sample has no surface. Use deform.`);
    this.host = host;
  }

  async advance(sample: CouplerSample<Field>): Promise<CouplerResult> {
    const { state } = this;
    const { axes, stress, gradient } = tensorsOf(state.loading);
    state.strain = this.strainAt(sample);
    const { triangles, shares } = (state.found = await this.surfaceOf(sample));
    const patches = patchesOf(sample.position, triangles, shares);
    const { rows, areas, volume } = patches;
    const force = new Float64Array(3 * sample.count);
    for (const [at, row] of rows.entries()) force.set(apply(stress, areas[at]), 3 * row);
    const driven = await this.drive(sample, patches, axes, gradient);
    const position = Float64Array.from(rows.flatMap((row) => vectorAt(sample.position, row)));
    state.last = {
      id: Uint32Array.from(rows, (row) => sample.id[row]),
      position,
      areas: Float64Array.from(areas.flat()),
      volume,
      driven,
      axes,
    };
    return { force, timeStep: this.given.steps * sample.timeStep };
  }

  output(): CouplerGrid | undefined {
    const { found, last } = this.state;
    if (!found || !last) return undefined;
    const places = new Map(Array.from(last.id, (id, place) => [id, place]));
    const offsets = new Uint32Array(found.triangles.length / 3).map((_, cell) => 3 * (cell + 1));
    const connectivity = found.triangles.map((row) => places.get(found.id[row]) ?? 0);
    return {
      points: last.position,
      connectivity,
      offsets,
      types: new Uint8Array(offsets.length).fill(5),
      cellData: {},
    };
  }

  save(): unknown {
    return this.state;
  }

  restore(state: unknown): void {
    this.state = check(where, stateSchema, state);
  }

  private get coupled(): CouplerHost<Field> {
    if (this.host) return this.host;
    throw new ScreeError(`${where}: it is not coupled yet. Pass it to sim.couple.`);
  }

  /** The mean gradient of a displacement u is the sum of u a over the surface, over the volume. */
  private strainAt({ id, position }: CouplerSample<Field>): number[] {
    const { last, strain } = this.state;
    if (!last) return strain;
    const total = [...strain];
    rowsOf(last.id, id).forEach((row, at) => {
      const moved =
        id[row] === last.id[at] ? minus(vectorAt(position, row), vectorAt(last.position, at)) : zero();
      const area = vectorAt(last.areas, at);
      for (let i = 0; i < 3; i++)
        for (let j = 0; j < 3; j++)
          total[3 * i + j] += (moved[i] * area[j] + moved[j] * area[i]) / (2 * last.volume);
    });
    return total;
  }

  /** The last one holds until a grain has moved a fifth of a mean radius against the others. */
  private async surfaceOf({
    id,
    position,
    radius,
    count,
  }: CouplerSample<Field>): Promise<NonNullable<State['found']>> {
    const { found } = this.state;
    const mean = radius.reduce((sum, each) => sum + each, 0) / count;
    if (found?.id.length === count && id.every((each, row) => each === found.id[row])) {
      const moves = Array.from(id, (_, row) => minus(vectorAt(position, row), vectorAt(found.position, row)));
      const drift = moves.reduce((sum, move) => plus(sum, move, 1 / count), zero());
      if (
        moves.every(
          (move, row) => length(minus(move, drift)) + Math.abs(radius[row] - found.radius[row]) < 0.2 * mean,
        )
      )
        return found;
    }
    this.engine ??= await newPoreEngine();
    const { corners } = (await this.engine.call('triangulate', { position, radius })) as {
      corners: Uint32Array;
    };
    const { probe = 3 * mean } = this.given;
    const triangles = alphaSurface({ position, radius }, corners, probe);
    if (triangles.length > 0)
      return { id, position, radius, triangles, shares: sharesOf({ position, radius }, triangles) };
    throw new ScreeError(
      `${where}: a ball of radius ${probe} m finds no body among the ${count} grains. Make them denser, or give a greater probe.`,
    );
  }

  /** Frees the grains that were moved, and moves those that are now outermost. Gives their ids. */
  private async drive(
    sample: CouplerSample<Field>,
    { rows, centre }: Patches,
    axes: number,
    gradient: Matrix,
  ): Promise<Uint32Array> {
    const { inside } = this.coupled;
    const { driven: before = new Uint32Array(), axes: freed = 0 } = this.state.last ?? {};

    const moved = axes === 0 ? [] : rows.filter((row) => !sample.fixed[row]);
    const ids = Uint32Array.from(moved, (row) => sample.id[row]);
    if (ids.length + before.length === 0) return ids;
    const velocity = Float64Array.from(
      moved.flatMap((row) => apply(transposed(gradient), minus(vectorAt(sample.position, row), centre))),
    );
    const ranks = inside.ranks();
    await inside.withWork(ranks, async () => {
      await ranks.run(imposeVelocities, {
        ids: before,
        velocity: new Float64Array(3 * before.length),
        blocked: 0,
        freed,
      });
      await ranks.run(imposeVelocities, { ids, velocity, blocked: axes, freed: 0 });
    });
    return ids;
  }
}

/** Finds the outer grains and their areas as the sample deforms, and puts a uniform stress, strain or mix on them. */
export function uniformBoundary(input: UniformBoundaryOptions): UniformBoundary {
  return new UniformBoundary(check(where, schema, input));
}
