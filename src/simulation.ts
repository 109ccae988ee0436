import * as v from 'valibot';
import { Driver } from './control/driver.js';
import { Runner, type RunOptions } from './control/run.js';
import type { Interval } from './control/schedule.js';
import type { TimeStepEstimates } from './control/time-step.js';
import { isRecorder, record, type Recorder } from './io/recorder.js';
import type { Energy } from './measure/energy.js';
import { hashState } from './measure/state-hash.js';
import { gatherContacts, gatherParticles, type Contacts, type Particles } from './measure/tables.js';
import type { Measurement } from './measure/totals.js';
import { callable, check, positive, type VectorLike } from './scene/check.js';
import type { Material, MaterialProperties, PairProperties } from './scene/materials.js';
import { Scene, type Ids, type SpheresOptions } from './scene/scene.js';
import { checkSettings, type SimulationOptions } from './scene/settings.js';
import type { Shape } from './scene/shapes.js';
import type { Spheres, SphereState } from './scene/spheres.js';
import type { WallOptions } from './scene/walls.js';
import { wallHandle, type Wall } from './wall.js';

const recorderWanted = 'a recorder, such as vtkSeries(path)';

/**
 * A discrete element simulation. Units are SI. Setting up is synchronous, and takes effect before the
 * next step or query; whatever runs or reads is async. Reading never changes the course of a run.
 */
export class Simulation {
  readonly #driver: Driver;
  readonly #runner: Runner;

  constructor(options: SimulationOptions) {
    this.#driver = new Driver(new Scene(checkSettings(options)));
    this.#runner = new Runner(this.#driver);
  }

  /** Simulated time (s). */
  get time(): number {
    return this.#driver.time;
  }

  /** The number of steps made. */
  get step(): number {
    return this.#driver.step;
  }

  get #scene(): Scene {
    this.#driver.requireOpen();
    return this.#driver.scene;
  }

  addMaterial(properties: MaterialProperties): Material {
    return this.#scene.addMaterial(properties);
  }

  /** Overrides properties of the contacts between two materials, which may be the same one. */
  setPair(first: Material, second: Material, properties: PairProperties): void {
    this.#scene.setPair(first, second, properties);
  }

  /** Returns the new spheres' ids, which count from 0 in order of insertion and are never reused. */
  addSpheres(spheres: Spheres, options: SpheresOptions): Uint32Array {
    return this.#scene.addSpheres(spheres, options);
  }

  /** Sets what `state` names, and leaves the rest. `fixed` and `blocked` replace each other. */
  updateSpheres(ids: Ids, state: SphereState): void {
    this.#scene.updateSpheres(ids, state);
  }

  removeSpheres(ids: Ids): void {
    this.#scene.removeSpheres(ids);
  }

  addWall(shape: Shape, options: WallOptions): Wall {
    return wallHandle(this.#driver, this.#scene.addWall(shape, options));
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
    this.#driver.review.setTimeStep(check('setTimeStep', v.optional(positive('s')), timeStep));
  }

  /**
   * Calls a recorder or a function before the next step, and then after each interval. A function may
   * read and change the scene.
   */
  every(interval: Interval, action: Recorder | ((simulation: Simulation) => unknown)): { cancel(): void } {
    this.#driver.requireOpen();
    if (!isRecorder(action)) check('every', callable(`a function or ${recorderWanted}`), action);
    const call = (): unknown => (isRecorder(action) ? this.record(action) : action(this));
    return { cancel: this.#runner.schedule.add(interval, call, this.#driver) };
  }

  /** Calls a recorder once, now. */
  async record(recorder: Recorder): Promise<void> {
    await check('record', v.custom<Recorder>(isRecorder, recorderWanted), recorder)[record](this.#driver);
  }

  run(options: RunOptions): Promise<void> {
    return this.#runner.run(options);
  }

  particles(): Promise<Particles> {
    return this.#driver.run(gatherParticles, undefined);
  }

  contacts(): Promise<Contacts> {
    return this.#driver.run(gatherContacts, undefined);
  }

  measure(): Promise<Measurement> {
    return this.#driver.measure();
  }

  /** Needs the option `energyLedger`. */
  energy(): Promise<Energy> {
    return this.#driver.energy();
  }

  timeStepEstimates(): Promise<TimeStepEstimates> {
    return this.#driver.estimates();
  }

  /** A hash of every bit of the spheres and the contact histories, for comparing runs of one release. */
  stateHash(): Promise<string> {
    return this.#driver.run(hashState, undefined);
  }

  /** Frees the engine, once the queries already made are answered. Await `run` and `record` first. */
  close(): Promise<void> {
    return this.#driver.close();
  }
}
