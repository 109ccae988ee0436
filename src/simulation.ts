import * as v from 'valibot';
import { addBonds, type BondOptions } from './bonds/add-bonds.js';
import { cracksOf, gatherCracks, type Cracks } from './bonds/cracks.js';
import { Checkpoints, type Snapshot } from './checkpoint/checkpoints.js';
import type { Memory } from './checkpoint/memory.js';
import { measureBoundaries } from './measure/boundaries.js';
import { Driver } from './control/driver.js';
import { Runner, type RunOptions } from './control/run.js';
import type { Interval } from './control/schedule.js';
import type { TimeStepEstimates } from './control/time-step.js';
import { alignFields } from './coupling/columns.js';
import type { Coupler, CouplerField } from './coupling/coupler.js';
import { simulationChannel } from './engine/channels.js';
import { isRecorder, series, type Recorder } from './io/recorder.js';
import type { Energy } from './measure/energy.js';
import { checkProfile, measureProfile, type Profile, type ProfileOptions } from './measure/profile.js';
import {
  checkSieves,
  measureSizes,
  type SizeDistribution,
  type SizeDistributionOptions,
} from './measure/size-distribution.js';
import { hashState } from './measure/state-hash.js';
import {
  gatherContacts,
  gatherParticles,
  gatherStresses,
  type Contacts,
  type Particles,
  type ParticleStresses,
} from './measure/tables.js';
import { gatherTimings, type RankTiming } from './measure/timing.js';
import type { Measurement } from './measure/totals.js';
import type { InletOptions } from './pack/inlet.js';
import { measureRegion, spheresIn, type RegionMeasurement } from './pack/measure-region.js';
import type { OutletOptions } from './pack/outlet.js';
import type { Inlet, Outlet } from './pack/port-handles.js';
import type { Region } from './pack/regions.js';
import { callable, check, positive, type VectorLike } from './scene/check.js';
import type { FacesOptions } from './scene/faces.js';
import { addGrains, type Grains, type GrainsOptions } from './grains/add-grains.js';
import { breakGrains, type Breakage, type BreakageOptions } from './grains/breakage.js';
import type { GrainShape } from './scene/grain-shapes.js';
import type { StructurePlan } from './scene/structures.js';
import { structureHandle, type Structure } from './structures/handle.js';
import type { Law } from './scene/laws.js';
import type { Deformation } from './scene/loading.js';
import type { ContactProperties, Material, MaterialProperties, PairProperties } from './scene/materials.js';
import type { Mesh } from './scene/mesh.js';
import { Scene, type Ids, type SpheresOptions } from './scene/scene.js';
import { checkSettings, type SimulationOptions } from './scene/settings.js';
import type { BoxOptions, Face, Shape } from './scene/shapes.js';
import type { Spheres, SphereState } from './scene/spheres.js';
import type { WallOptions } from './scene/walls.js';
// Workers must know these operations.
import './solids/pool-operations.js';
import { watchOf } from './pictures/watch.js';
import { wallHandle, type Wall } from './wall.js';

const piecesSchema = v.custom<Iterable<Spheres> | AsyncIterable<Spheres>>(
  (value) =>
    typeof value === 'object' &&
    value !== null &&
    (Symbol.iterator in value || Symbol.asyncIterator in value),
  'a generator of arrays of spheres, or the result of readSpheresInPieces()',
);
/** What a checkpoint leaves open, because results do not depend on it. */
export type LoadOptions = Pick<
  SimulationOptions,
  'ranks' | 'threads' | 'sharedMemory' | 'instructionSet' | 'listMargin' | 'checkpoint'
>;

const recorderWanted = 'a recorder, such as vtkSeries(path)';

/**
 * A discrete element simulation. Units are SI. Setting up is synchronous, and takes effect before the
 * next step or query; whatever runs or reads is async. Reading never changes the course of a run.
 */
export class Simulation {
  readonly #driver: Driver;
  readonly #runner: Runner;
  readonly #checkpoints: Checkpoints;
  readonly #watch: ReturnType<typeof watchOf>;

  constructor(options: SimulationOptions) {
    this.#driver = new Driver(new Scene(checkSettings(options)));
    this.#watch = watchOf(this.#driver);
    this.#runner = new Runner(this.#driver, () => this.#watch?.beforeSteps());
    this.#checkpoints = new Checkpoints(this.#driver, this.#runner, options.checkpoint);
    simulationChannel.publish(this);
  }

  /** Opens what `save` or a periodic checkpoint wrote, on any number of ranks. It goes on bit for bit. */
  static async load(path: string | URL, options: LoadOptions = {}): Promise<Simulation> {
    return Checkpoints.load(path, options, (all) => {
      const simulation = new Simulation(all);
      return [simulation, simulation.#checkpoints];
    });
  }

  /** Simulated time (s). */
  get time(): number {
    return this.#driver.time;
  }

  /** The number of steps made. */
  get step(): number {
    return this.#driver.step;
  }

  /** In order of `index`. */
  get materials(): Material[] {
    return [...this.#driver.scene.materials.all];
  }

  /** Those that have not been removed, in order of `index`. */
  get walls(): Wall[] {
    return this.#driver.scene.walls.flatMap((wall) => (wall ? [wallHandle(this.#driver, wall)] : []));
  }

  /** Of the grains, in order of first use. That of a fragment goes when it breaks, and leaves a gap. */
  get shapes(): (GrainShape | undefined)[] {
    return [...this.#driver.scene.forms.shapes];
  }

  /** In order of `index`. */
  get structures(): Structure[] {
    return this.#driver.scene.forms.structures.map((structure) => structureHandle(this.#driver, structure));
  }

  /** In order of `index`, the stopped ones too. */
  get inlets(): Inlet[] {
    return this.#driver.ports.inlets;
  }

  /** Likewise. */
  get outlets(): Outlet[] {
    return this.#driver.ports.outlets;
  }

  /** For the script's own plain data, such as what callbacks count. Checkpoints and snapshots hold it. */
  get memory(): Memory {
    return this.#checkpoints.memory;
  }

  get #scene(): Scene {
    this.#driver.requireOpen();
    return this.#driver.scene;
  }

  addMaterial(properties: MaterialProperties): Material {
    return this.#scene.addMaterial(properties);
  }

  /**
   * Changes the friction or restitution of a material, in its present contacts too. Returns it with the new
   * values; the earlier object goes on standing for it.
   */
  updateMaterial(material: Material, properties: ContactProperties): Material {
    return this.#scene.updateMaterial(material, properties);
  }

  /** Overrides the law or properties of the contacts between two materials, which may be the same one. */
  setPair(first: Material, second: Material, properties: PairProperties): void {
    this.#scene.setPair(first, second, properties);
  }

  /** Replaces the law wherever `setPair` has given none. Contacts keep the history of the parts that stay. */
  setLaw(law: Law): void {
    this.#scene.setLaw(law);
  }

  /** Bonds spheres by the bond of their law, and returns how many bonds are new. */
  addBonds(options: BondOptions = {}): Promise<number> {
    return addBonds(this.#driver, options);
  }

  /** Lays fractures through the spheres as they are now, in place of any others. Their law needs `bond.joint`. */
  setJoints(fractures: Mesh): void {
    this.#scene.setJoints(fractures);
  }

  /** Returns the new spheres' ids, which count from 0 in order of insertion and are never reused. */
  addSpheres(spheres: Spheres, options: SpheresOptions): Uint32Array {
    return this.#scene.addSpheres(spheres, options);
  }

  /** Adds rigid grains of the shapes of `scree/shapes`. They get ids as spheres do, and all calls on spheres take those. */
  addGrains(grains: Grains, options: GrainsOptions): Uint32Array {
    return addGrains(this.#scene, grains, options);
  }

  /** Adds beams, a membrane or a solid from `scree/shapes`. */
  addStructure(plan: StructurePlan, options: Pick<SpheresOptions, 'material'>): Structure {
    return structureHandle(this.#driver, this.#scene.addStructure(plan, options));
  }

  /** Replaces each grain that is overloaded now by fragments. Call it from `every`. */
  breakGrains(options: BreakageOptions): Promise<Breakage[]> {
    return breakGrains(this.#driver, options);
  }

  /**
   * Adds a scene that is too large for one process: each piece goes to the ranks before the next is
   * asked for. The ids are consecutive. If a piece is refused, those before it stay.
   */
  async addSpheresInPieces(
    pieces: Iterable<Spheres> | AsyncIterable<Spheres>,
    options: SpheresOptions,
  ): Promise<{ firstId: number; count: number }> {
    const added = { firstId: this.#scene.idsGiven, count: 0 };
    for await (const piece of check('addSpheresInPieces', piecesSchema, pieces)) {
      added.count += this.addSpheres(piece, options).length;
      await this.#driver.sendEdits();
    }
    return added;
  }

  /** Sets what `state` names, and leaves the rest. `fixed` and `blocked` replace each other. */
  updateSpheres(ids: Ids, state: SphereState): void {
    this.#scene.updateSpheres(ids, state);
  }

  removeSpheres(ids: Ids): void {
    this.#scene.removeSpheres(ids);
  }

  /** Adds spheres at a steady rate during runs, at free places in a region. */
  addInlet(options: InletOptions): Inlet {
    return this.#driver.ports.addInlet(options);
  }

  /** Removes and counts, during runs, the spheres whose centres are in a region. */
  addOutlet(options: OutletOptions): Outlet {
    return this.#driver.ports.addOutlet(options);
  }

  addWall(shape: Shape, options: WallOptions): Wall {
    return wallHandle(this.#driver, this.#scene.addWall(shape, options));
  }

  /** Boxes the sample with planes named 'x-' to 'z+', across the axes that are not periodic. */
  addFaces(box: BoxOptions, options: FacesOptions): Partial<Record<Face, Wall>> {
    return Object.fromEntries(
      this.#scene.addFaces(box, options).map((wall) => [wall.name, wallHandle(this.#driver, wall)]),
    );
  }

  /**
   * Loads the sample from now on, in place of the last call: through the cell along a periodic axis, and through
   * the faces along any other. Tension and extension are positive. `deform({})` holds it still.
   */
  deform(deformation: Deformation): void {
    this.#scene.deform(deformation);
  }

  /** Makes the present state the origin of `measure().strain`. */
  resetStrain(): void {
    this.#scene.resetStrain();
  }

  /** Adds physics, such as pore flow, from the next step on. After `load`, a coupler goes on from its saved state. */
  couple<Field extends CouplerField, Given extends Coupler<Field>>(coupler: Given & Coupler<Field>): Given {
    this.#driver.requireOpen();
    this.#driver.couplers.add(coupler);
    return coupler;
  }

  /** Takes away a coupler and its loads, or the saved state of that name. */
  uncouple(coupler: Pick<Coupler, 'name'> | string): void {
    this.#driver.requireOpen();
    this.#driver.couplers.remove(coupler as Coupler | string);
  }

  /** m/s2 */
  setGravity(gravity: VectorLike): void {
    this.#scene.setGravity(gravity);
  }

  /** Cundall's damping, from 0 to below 1. */
  setDamping(damping: number): void {
    this.#scene.setDamping(damping);
  }

  /** s; `undefined` returns to the stable step. */
  setTimeStep(timeStep: number | undefined): void {
    this.#driver.requireOpen();
    this.#driver.setTimeStep(check('setTimeStep', v.optional(positive('s')), timeStep));
    this.#checkpoints.note(['setTimeStep', timeStep]);
  }

  /**
   * Calls a recorder or a function before the next step, and then after each interval. A function may
   * read and change the scene.
   */
  every(interval: Interval, action: Recorder | ((simulation: Simulation) => unknown)): { cancel(): void } {
    this.#driver.requireOpen();
    if (!isRecorder(action)) check('every', callable(`a function or ${recorderWanted}`), action);
    const call = (): unknown => (isRecorder(action) ? this.record(action) : action(this));
    const callbacks = isRecorder(action) ? action[series].callbacks : [action];
    const cancel = this.#runner.schedule.add(interval, call, this.#driver, callbacks);
    return { cancel: this.#checkpoints.noteAction(interval, action, cancel) };
  }

  /** Calls a recorder once, now. */
  async record(recorder: Recorder): Promise<void> {
    await this.#checkpoints.record(check('record', v.custom<Recorder>(isRecorder, recorderWanted), recorder));
  }

  run(options: RunOptions): Promise<void> {
    return this.#checkpoints.run(options);
  }

  particles(): Promise<Particles> {
    return this.#driver.request(async (ranks) => {
      const particles = await ranks.run(gatherParticles, undefined);
      return {
        ...particles,
        ...structuredClone(alignFields(this.#driver.couplers.addedFields(), particles.id)),
      };
    }, 'particles');
  }

  contacts(): Promise<Contacts> {
    return this.#driver.run(gatherContacts, undefined);
  }

  async cracks(): Promise<Cracks> {
    return cracksOf(await this.#driver.run(gatherCracks, undefined));
  }

  measure(): Promise<Measurement> {
    return this.#driver.measure();
  }

  particleStresses(): Promise<ParticleStresses> {
    return this.#driver.run(gatherStresses, undefined);
  }

  /** Porosity, velocity and stress in slabs across an axis. */
  async profile(options: ProfileOptions): Promise<Profile> {
    const request = checkProfile(options);
    return this.#driver.request((ranks) => measureProfile(ranks, request), 'profile', request);
  }

  async sizeDistribution(options: SizeDistributionOptions = {}): Promise<SizeDistribution> {
    return this.#driver.run(measureSizes, checkSieves(options));
  }

  /** Porosity, mass and mean velocity in a region. Periodic images count. */
  measureRegion(region: Region): Promise<RegionMeasurement> {
    return measureRegion(this.#driver, region);
  }

  /** The ids, in order, of the spheres whose centres, or periodic images of them, are in a region. */
  spheresIn(region: Region): Promise<Uint32Array> {
    return spheresIn(this.#driver, region);
  }

  /** @internal For `scree/continuum`. */
  boundaries(): ReturnType<typeof measureBoundaries> {
    return this.#driver.request(measureBoundaries, 'boundaries');
  }

  /** Needs the option `energyLedger`. */
  energy(): Promise<Energy> {
    return this.#driver.energy();
  }

  timeStepEstimates(): Promise<TimeStepEstimates> {
    return this.#driver.estimates();
  }

  /** Where each rank's time has gone, and what it has sent. */
  timing(): Promise<RankTiming[]> {
    return this.#driver.run(gatherTimings, undefined);
  }

  /** A hash of every bit of the spheres and the contact histories, for comparing runs of one release. */
  stateHash(): Promise<string> {
    return this.#driver.run(hashState, undefined);
  }

  /** Writes the whole state to one file. An earlier file of that name stays whole until the new one is. */
  save(path: string | URL): Promise<void> {
    return this.#checkpoints.save(path);
  }

  /** @internal For a pool of samples. */
  whole(): ReturnType<Checkpoints['whole']> {
    return this.#checkpoints.whole();
  }

  /** Keeps a copy of the whole state in the ranks' memory. */
  snapshot(): Promise<Snapshot> {
    return this.#checkpoints.snapshot();
  }

  /** Goes back to a snapshot of this simulation, which can be used again. Await it before the next call. */
  restore(snapshot: Snapshot): Promise<void> {
    return this.#checkpoints.restore(snapshot);
  }

  /** Frees the engine, once the queries already made are answered. Await `run` and `record` first. */
  close(): Promise<void> {
    this.#watch?.beforeClose();
    return this.#checkpoints.close();
  }
}
