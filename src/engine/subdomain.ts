import { availableParallelism } from 'node:os';
import type { Edit } from '../scene/edits.js';
import type { GrainShape } from '../scene/grain-shapes.js';
import { ScreeError } from '../scene/errors.js';
import type { InstructionSet, Settings } from '../scene/settings.js';
import type { WallDescription } from '../scene/walls.js';
import { describeBuild, loadAddon, type Arguments, type Column, type Engine } from './addon.js';
import { editArguments } from './edit-arguments.js';
import { buildOwnPart } from './own-parts.js';

/** Stands for "no sphere" among ids. */
export const noBody: number = 2 ** 32 - 1;

/** With fewer spheres than this for each, threads spend more time waiting than they save. */
const spheresPerThread = 500;

/** The fields of native/measure/fields.cpp. */
export const sphereFields = [
  'id',
  'material',
  'fixed',
  'radius',
  'mass',
  'position',
  'velocity',
  'angularVelocity',
  'orientation',
  'contactForce',
  'contactTorque',
  'coordination',
  'stress',
  'temperature',
] as const;
export type SphereField = (typeof sphereFields)[number];
/** Those that only the library reads by name. */
type FormField = 'shape' | 'structure' | 'volume' | 'angularMomentum' | 'ownVelocity' | 'isGrowing';

export type ContactField =
  | 'first'
  | 'second'
  | 'againstWall'
  | 'overlap'
  | 'normal'
  | 'force'
  | 'couple'
  | 'normalForce'
  | 'shearForce'
  | 'point'
  | 'branch';

type Arrays<Name extends string> = Record<Name, Float64Array>;

/** Spheres with their contact histories, as the named arrays of native/ranks/parcel.hpp. */
export type Parcel = Record<string, Float64Array | Uint32Array>;

/** Splits a report whose names start with a number and a slash. */
function parcelsIn(report: Parcel): Map<number, Parcel> {
  const parcels = new Map<number, Parcel>();
  for (const [path, values] of Object.entries(report)) {
    const [number, name] = path.split('/');
    parcels.set(Number(number), { ...parcels.get(Number(number)), [name]: values });
  }
  return parcels;
}

/** This rank's bodies, in the addon. Nothing here talks to another rank. */
export class Subdomain {
  /** By index, for output; a removed wall leaves a gap. */
  readonly walls: (WallDescription | undefined)[] = [];

  /** Whether spheres have come or gone since the ranks last exchanged them. */
  needsExchange = false;

  /** Whether the laws are composed of parts. */
  isComposed = false;

  /** By index, for output. */
  readonly shapes: (GrainShape | undefined)[] = [];
  hasShapes = false;
  private isCoated = false;
  private hasHeat = false;
  private isImmersed = false;

  private constructor(
    private readonly engine: Engine,
    readonly settings: Settings,
    private readonly instructionSet: InstructionSet,
  ) {}

  /** Numbers in the state of a ghost; see native/ranks/halo.hpp. */
  get ghostStateSize(): number {
    if (this.hasShapes) return 14;
    return this.isCoated ? 11 : 9;
  }

  static async create(settings: Settings, cores: number = availableParallelism()): Promise<Subdomain> {
    const build = await describeBuild();
    const instructionSet = settings.instructionSet ?? build.instructionSet;
    if (!build.instructionSets.includes(instructionSet)) {
      throw new ScreeError(
        `new Simulation: instructionSet is '${instructionSet}', which this processor lacks. ` +
          `Use one of ${build.instructionSets.join(', ')}, or leave it out.`,
      );
    }
    const subdomain = new Subdomain(new (await loadAddon()).Engine(), settings, instructionSet);
    await subdomain.call('create', {
      instructionSet,
      // Composed laws keep their shear spring where this one does.
      law: settings.law.kind === 'composed' ? 'hertzMindlin' : settings.law.kind,
      tension: settings.law.tension,
      ledger: settings.energyLedger,
      edges: Float64Array.from(settings.cell.edges.flat()),
      threads: settings.threads ?? cores,
      threadShare: settings.threads === undefined ? spheresPerThread : 0,
      margin: settings.listMargin ?? 0,
      drag: settings.drag ?? 0,
    });
    return subdomain;
  }

  async apply(edit: Edit): Promise<void> {
    const composition = edit.kind === 'setMaterials' ? edit.table.composition : undefined;
    const kernels = (composition?.parts ?? []).map(async (part) =>
      typeof part === 'string' ? part : buildOwnPart(part, this.instructionSet),
    );
    await this.call(edit.kind, editArguments(edit, await Promise.all(kernels)));
    // The reach of the laws may have changed, and what ghosts carry.
    if (composition) [this.isComposed, this.isCoated, this.needsExchange] = [true, composition.coated, true];
    if (edit.kind === 'addSpheres' || edit.kind === 'removeSpheres') this.needsExchange = true;
    if (edit.kind === 'setShape') this.shapes[edit.index] = edit.shape;
    if (edit.kind === 'setShape' || edit.kind === 'addStructure') this.hasShapes = this.needsExchange = true;
    if (edit.kind === 'setHeat') this.hasHeat = edit.model !== undefined;
    if (edit.kind === 'setImmersion') this.isImmersed = edit.isOn;
    if (edit.kind === 'addWall') this.walls[edit.wall.index] = edit.wall;
    if (edit.kind === 'removeWall') this.walls[edit.wall] = undefined;
  }

  /**
   * `clock`: step, time. `lost`: the id of a sphere that has stopped the run, and 1 if only by its size. `breach`: a sphere deep
   * in a wall, and that wall. `cell`: its edges.
   */
  advance(steps: number): Promise<Arrays<'clock' | 'lost' | 'breach' | 'cell'>> {
    return this.call('advance', { steps });
  }

  /** Starts the next step, as far as it can go without ghosts. */
  beginStep(): Promise<void> {
    return this.call('beginStep', {});
  }

  /**
   * Completes up to `steps` steps, and says how many; for their `pace`, see src/parallel/drift.ts. Ranks
   * that share no memory ask for one: it uses up the `ghosts` from each neighbour and fills its room.
   */
  async finishSteps(
    steps: number,
    ghosts: readonly (Float64Array | undefined)[],
    rooms: readonly Float64Array[],
  ): Promise<Arrays<'steps' | 'pace'>> {
    const outgoing = rooms.map((room, number) => [`out${number}`, room] as const);
    const report = await this.call<Arrays<'steps' | 'pace'>>('finishSteps', {
      steps,
      ...Object.fromEntries([...ghosts.entries(), ...outgoing]),
    });
    // Left to the garbage collector, these would cost a tenth of the run.
    for (const states of ghosts) if (states) this.engine.free(states.buffer);
    return report;
  }

  updateGhosts(ghosts: readonly (Float64Array | undefined)[]): Promise<void> {
    return this.call('updateGhosts', Object.fromEntries(ghosts.entries()));
  }

  // A rank that is not alone steers its servos by these; see native/control/sensors.hpp.

  /** The steps from one reading of the sensors to the next, or 0; and the number of steps made. */
  async steering(): Promise<Float64Array> {
    return (await this.call<Arrays<'schedule'>>('steering', {})).schedule;
  }

  async sensors(): Promise<Float64Array> {
    return (await this.call<Arrays<'digits'>>('sensors', {})).digits;
  }

  steer(digits: Float64Array): Promise<void> {
    return this.call('steer', { digits });
  }

  // The calls of an exchange are explained in native/ranks/exchange.hpp.

  sample(count: number): Promise<Arrays<'positions'>> {
    return this.call('sample', { count });
  }

  /** By rank. */
  async emigrate(cuts: Float64Array, rank: number): Promise<Map<number, Parcel>> {
    return parcelsIn(await this.call('emigrate', { cuts, rank }));
  }

  describeOwn(): Promise<Arrays<'regions' | 'totals' | 'velocities' | 'cell'>> {
    return this.call('describeOwn', {});
  }

  /** By the neighbour's number. */
  async chooseGhosts(
    regions: Float64Array,
    regionEnds: Uint32Array,
    skin: number,
    held: number,
  ): Promise<Map<number, Parcel>> {
    return parcelsIn(await this.call('chooseGhosts', { regions, regionEnds, skin, held }));
  }

  addGhosts(parcel: Parcel): Promise<void> {
    return this.call('addGhosts', parcel);
  }

  keepNeededGhosts(): Promise<Record<number, Uint32Array>> {
    return this.call('keepNeededGhosts', {});
  }

  trimExports(neighbour: number, rows: Uint32Array): Promise<void> {
    return this.call('trimExports', { neighbour, rows });
  }

  /** Opens shared memory from or to each neighbour; see native/ranks/channel.hpp. False if the system refuses. */
  async openChannels(names: readonly string[], incoming: boolean): Promise<boolean> {
    return (await this.call<Arrays<'open'>>('openChannels', { names, incoming })).open[0] > 0;
  }

  closeChannels(): Promise<void> {
    return this.call('closeChannels', {});
  }

  /** `counts`: own spheres, ghosts, threads, list builds. `seconds`: on lists, the interior, ghosts, and steps in all. */
  work(): Promise<Arrays<'counts' | 'seconds'>> {
    return this.call('work', {});
  }

  async countOwn(): Promise<number> {
    return (await this.work()).counts[0];
  }

  /** Own spheres in storage order. Each call reads all the lists, so take at least 100,000 at a time. */
  copyParcel(first: number, count: number): Promise<Parcel> {
    return this.call('copyParcel', { first, count });
  }

  /** The materials and walls must be there. Any rank may take any parcel. */
  addParcel(parcel: Parcel): Promise<void> {
    this.needsExchange = true;
    return this.call('addParcel', parcel);
  }

  /** Takes up the index of a wall that has been removed. */
  async skipWall(): Promise<void> {
    await this.call('skipWall', {});
    this.walls.push(undefined);
  }

  /** The clock, the walls' motions and the loading, which are the same on all ranks. */
  sharedState(): Promise<Arrays<string>> {
    return this.call('saveShared', {});
  }

  restoreShared(state: Arrays<string>): Promise<void> {
    return this.call('restoreShared', state);
  }

  /** Adds exact sums such as `totals` gives. */
  addLedger(digits: Float64Array): Promise<void> {
    return this.call('addLedger', { digits });
  }

  /** `counts`, and the exact `sums` and `ledger`, in the order of native/measure/totals.cpp. Tensors go row by row. */
  totals(): Promise<
    Arrays<'counts' | 'sums' | 'ledger' | 'lower' | 'upper' | 'cell' | 'frame' | 'strain' | 'gradient'>
  > {
    return this.call('totals', {});
  }

  /** Exact sums; see native/measure/measure.hpp for this and the next. */
  async profile(slabs: Record<'axis' | 'from' | 'to' | 'count', number>): Promise<Float64Array> {
    return (await this.call<Arrays<'sums'>>('profile', slabs)).sums;
  }

  sizes(diameters: Float64Array): Promise<Arrays<'masses' | 'counts' | 'extremes'>> {
    return this.call('sizes', { diameters });
  }

  /** For each wall, six exact `loads`, and a pose: the images of the three axes, then the shift. Those that flex have `nodes`. */
  wallStates(): Promise<Arrays<'loads' | 'poses' | 'lower' | 'upper'> & Partial<Arrays<`nodes${number}`>>> {
    return this.call('walls', {});
  }

  // These two are explained in native/binding/coupling_commands.cpp.

  boundaries(): Promise<Arrays<'walls' | 'cell' | 'flow' | 'gravity'>> {
    return this.call('boundaries', {});
  }

  setCoupledLoads({ force, torque, walls }: Arrays<'force' | 'torque' | 'walls'>): Promise<void> {
    return this.call('setCoupledLoads', { force, torque, walls });
  }

  /** In order of id. */
  spheres<Field extends SphereField | FormField>(fields: readonly Field[]): Promise<Record<Field, Column>> {
    return this.call('spheres', { fields });
  }

  /** With the temperature and the force of a fluid on cells, where the spheres have those. */
  async spheresInFull<Field extends SphereField>(fields: readonly Field[]): Promise<Record<Field, Column>> {
    const extras = [
      ...(this.hasHeat ? ['temperature'] : []),
      ...(this.isImmersed ? ['immersedForce'] : []),
      ...(this.isCoated ? ['film', 'swelling'] : []),
      ...(this.hasShapes ? ['shape', 'structure', 'volume', 'angularMomentum'] : []),
    ];
    const { immersedForce, ...columns } = await this.call<Record<string, Column | undefined>>('spheres', {
      fields: [...fields, ...extras],
    });
    return (immersedForce ? { ...columns, fluidForce: immersedForce } : columns) as Record<Field, Column>;
  }

  /** With the state of bonds and bridges, if the laws are composed. */
  contacts<Field extends ContactField>(
    fields: readonly Field[],
    singlePrecision: boolean,
  ): Promise<Record<Field, Column>> {
    const extras = this.isComposed ? ['bond', 'damage', 'liquid'] : [];
    return this.call('contacts', { fields: [...fields, ...extras], singlePrecision });
  }

  /** By material. */
  smallestRadii(): Promise<Arrays<'movable' | 'all'>> {
    return this.call('smallestRadii', {});
  }

  /** `limits`: the critical time step, and the duration of an undamped contact. */
  packingLimit(contact: {
    material: number;
    radius: number;
    partner: number;
    wall: boolean;
  }): Promise<Arrays<'limits'>> {
    return this.call('packingLimit', contact);
  }

  /** A value and two bodies for each of the findings in native/measure/stability.cpp. */
  inspect(): Promise<Arrays<'extremes'>> {
    return this.call('inspect', {});
  }

  /** The high and low 32 bits. */
  hash(): Promise<Arrays<'words'>> {
    return this.call('hash', {});
  }

  /** One of the commands that are typed where they are used, as in src/pack/commands.ts. */
  command<Report>(name: string, parameters: Arguments): Promise<Report> {
    return this.call(name, parameters);
  }

  async close(): Promise<void> {
    await this.call('destroy', {});
  }

  private async call<Report>(command: string, parameters: Arguments): Promise<Report> {
    try {
      return (await this.engine.call(command, parameters)) as Report;
    } catch (cause) {
      throw new ScreeError(`The simulation cannot go on: ${(cause as Error).message}`, { cause });
    }
  }
}
