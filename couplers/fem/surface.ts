// A wall whose nodes an outside solver moves. The two take turns: the solver covers the span that the grains have just
// covered, under their mean force, and its velocity then says where the wall goes in the next.

import * as v from 'valibot';
import type { Coupler, CouplerHost, CouplerResult, CouplerSample } from '../../src/coupling/coupler.js';
import { check, options, positive, show, text } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import type { Material } from '../../src/scene/materials.js';
import { mesh, type Mesh } from '../../src/scene/mesh.js';
import { vectorAt } from '../../src/scene/vectors.js';
import { aimNodes, gatherImpulses, noImpulses, type Impulses } from '../../src/solids/boundary-operations.js';
import { Link, linkEntries, requireWayIn, type Linking, type LinkOptions } from '../external/link.js';
import { arrayIn, type Message } from '../external/messages.js';

export interface SolidSurfaceOptions extends LinkOptions {
  /** Of the wall. */
  material: Material;
  /** The most time between two exchanges (s). Default: the solver's, or else one step of the grains. */
  timeStep?: number;
  /** Of the coupler and its wall. Default: 'solid'. */
  name?: string;
}

/** At the last exchange, in the solver's order of nodes. */
export interface SurfaceNodes {
  count: number;
  /** m */
  position: Float64Array;
  displacement: Float64Array;
  /** From the grains, as the mean over the span before (N). */
  force: Float64Array;
  /** Whatever numbers the solver has reported. */
  values: Record<string, number>;
}

const where = 'solidSurface';
const schema = options({
  ...linkEntries,
  material: v.unknown(),
  timeStep: v.optional(positive('s')),
  name: v.optional(text, 'solid'),
});
const valuesSchema = v.record(
  v.string(),
  v.pipe(v.number('a number'), v.finite('a finite number')),
  'a map of numbers',
);
const reals = v.instance(Float64Array);
const savedSchema = v.object({
  solver: v.optional(v.instance(Uint8Array)),
  impulses: v.object({ nodes: v.instance(Uint32Array), digits: reals }),
  last: v.object({ position: reals, force: reals, values: valuesSchema }),
});

export class SolidSurface implements Coupler<never> {
  readonly name: string;
  readonly reads = [];
  readonly handles = ['grains', 'structures'] as const;
  /** @internal */
  readonly runsOnRanks = 'ahead';

  private readonly start: Float64Array;
  private readonly shape: Mesh;
  /** For each vertex of the wall, which leaves out unused nodes. */
  private readonly nodeOf: number[];
  private readonly timeStep: number | undefined;
  private host: CouplerHost<never> | undefined;
  private last: Pick<SurfaceNodes, 'position' | 'force' | 'values'>;
  /** From a checkpoint: what the ranks had summed since the last exchange, and the solver's state until it has it. */
  private earlier: Impulses = noImpulses;
  private restored: { solver?: Uint8Array } | undefined;
  private hasStepped = false;

  /** @internal */
  constructor(
    private readonly given: Linking & v.InferOutput<typeof schema>,
    private link: Link,
    hello: Message,
  ) {
    this.name = given.name;
    const start = (this.start = arrayIn(where, hello, 'nodes', 3));
    const triangles = arrayIn(where, hello, 'triangles', 3);
    this.shape = mesh({ vertices: start, triangles });
    const used = new Map([...triangles].map((node) => [String(vectorAt(start, node)), node]));
    if (used.size < new Set(triangles).size)
      throw new ScreeError(`${where}: two of the solver's nodes are at one place. Join or part them.`);
    this.nodeOf = Array.from(
      { length: this.shape.vertices.length / 3 },
      (_, vertex) => used.get(String(vectorAt(this.shape.vertices, vertex))) ?? 0,
    );
    this.timeStep =
      given.timeStep ??
      check(`${where}: the solver's timeStep`, v.optional(positive('s')), hello.timeStep ?? undefined);
    this.last = { position: start, force: new Float64Array(start.length), values: {} };
  }

  nodes(): Promise<SurfaceNodes> {
    return this.coupled.request('nodes', undefined, () => {
      const displacement = this.last.position.map((along, at) => along - this.start[at]);
      return { count: this.start.length / 3, displacement, ...structuredClone(this.last) };
    });
  }

  attach(host: CouplerHost<never>): void {
    const { scene } = host.inside;
    const old = scene.walls.find((wall) => wall?.name === this.name)?.shape;
    if (old && !(old.kind === 'mesh' && String(old.vertices) === String(this.shape.vertices)))
      throw new ScreeError(
        `${where}: there is a wall ${show(this.name)} of another shape. Give another name, or the solver's first mesh.`,
      );
    if (!old)
      scene.addWall(this.shape, {
        material: scene.materials.own(`${where}: material`, this.given.material),
        name: this.name,
      });
    this.host = host;
  }

  async advance({ time, elapsed, timeStep }: CouplerSample<never>): Promise<CouplerResult> {
    const { inside } = this.coupled;
    const { wall, start } = this;
    await this.bringSolverBack();
    const { nodes, digits } = await inside.ranks().run(gatherImpulses, { wall, take: true }, this.earlier);
    this.earlier = noImpulses;
    const force = new Float64Array(start.length);
    for (const [at, impulse] of digits.entries())
      force[3 * this.nodeOf[nodes[Math.floor(at / 3)]] + (at % 3)] = elapsed > 0 ? impulse / elapsed : 0;

    this.hasStepped = true;
    const answer = await this.link.ask({ type: 'step', time: time - elapsed, span: elapsed, force });
    const position = arrayIn(where, answer, 'position', 3, start.length / 3);
    const velocity = answer.velocity ? arrayIn(where, answer, 'velocity', 3, start.length / 3) : undefined;
    this.last = {
      position,
      force,
      values: check(`${where}: the solver's values`, valuesSchema, answer.values ?? {}),
    };

    const own = inside.timeStepWith(this.name, {}) || timeStep;
    const span = own * Math.max(1, Math.floor((this.timeStep ?? 0) / own + 1e-6));
    const target = this.shape.vertices.map((_, at) => {
      const entry = 3 * this.nodeOf[Math.floor(at / 3)] + (at % 3);
      return position[entry] + span * (velocity?.[entry] ?? 0);
    });
    await inside.ranks().run(aimNodes, { wall, target, span });
    return { timeStep: span };
  }

  async save(): Promise<unknown> {
    const solver = this.restored || !this.hasStepped ? this.restored?.solver : await this.link.save();
    const { inside } = this.coupled;
    if (this.wall >= inside.wallCount()) return { solver, impulses: this.earlier, last: this.last };
    const impulses = await inside.ranks().run(gatherImpulses, { wall: this.wall, take: false }, this.earlier);
    return { solver, impulses, last: this.last };
  }

  restore(state: unknown): void {
    const { solver, impulses, last } = check(where, savedSchema, state);
    if (last.position.length !== this.start.length)
      throw new ScreeError(
        `${where}: the saved surface has ${last.position.length / 3} nodes, and the solver's ${this.start.length / 3}. Use the same mesh.`,
      );
    [this.restored, this.earlier, this.last] = [{ solver }, impulses, last];
  }

  close(): Promise<void> {
    return this.link.close();
  }

  private get coupled(): CouplerHost<never> {
    if (this.host) return this.host;
    throw new ScreeError(`${where}: it is not coupled yet. Pass it to sim.couple.`);
  }

  private get wall(): number {
    const index = this.coupled.inside.scene.walls.findIndex((wall) => wall?.name === this.name);
    if (index >= 0) return index;
    throw new ScreeError(`${where}: the wall ${show(this.name)} has been removed. Uncouple it too.`);
  }

  /** A solver takes a state only when it is fresh. */
  private async bringSolverBack(): Promise<void> {
    if (!this.restored) return;
    const { solver } = this.restored;
    if (this.hasStepped) {
      await this.link.close();
      [this.link] = await Link.open(where, this.given, 'surface', solver);
    } else if (solver) await this.link.ask({ type: 'restore', state: solver });
    this.restored = undefined;
  }
}

/** Meets a solver of solids, and takes its surface as a wall, which `sim.couple` adds. */
export async function solidSurface(input: SolidSurfaceOptions): Promise<SolidSurface> {
  const given = check(where, schema, input);
  requireWayIn(where, given);
  const [link, hello] = await Link.open(where, given, 'surface', undefined);
  try {
    return new SolidSurface(given, link, hello);
  } catch (error) {
    await link.close();
    throw error;
  }
}
