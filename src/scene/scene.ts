import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import { cellOf, type Cell } from './cell.js';
import { check, flag, options, show, vector, type Matrix, type Vector, type VectorLike } from './check.js';
import type { Edit } from './edits.js';
import { ScreeError } from './errors.js';
import { facePlanes, findFaces, type FacesOptions } from './faces.js';
import type { HeatChanges, HeatModel } from './heat.js';
import type { Joints } from './joints.js';
import type { Law } from './laws.js';
import { checkLoading, noDemands, type Deformation, type Demands } from './loading.js';
import {
  Materials,
  type ContactProperties,
  type Material,
  type MaterialProperties,
  type MaterialsState,
  type PairProperties,
} from './materials.js';
import { Forms, requireFit, type FormsState } from './forms.js';
import type { GrainShape } from './grain-shapes.js';
import { meshSchema, type Mesh } from './mesh.js';
import { lawSchema } from './parts/compose.js';
import { elasticityOf, planSchema, type StructureDescription, type StructurePlan } from './structures.js';
import { dampingSchema, type Settings } from './settings.js';
import type { BoxOptions } from './shapes.js';
import { checkChanges, packSpheres, type Spheres, type SphereState } from './spheres.js';
import {
  checkMotions,
  checkSpan,
  describeWall,
  requirePlane,
  type WallDescription,
  type WallOptions,
} from './walls.js';

export interface SpheresOptions {
  material: Material;
  /** Fixes each sphere that does not say otherwise. Default: false. */
  fixed?: boolean;
}

/** One id, or any array or iterable of them. */
export type Ids = number | Iterable<number>;

/** What bodies have that are no plain spheres. Each list is by row, and is read only once the rows have been. */
interface BodyExtras {
  shapes?: readonly (GrainShape | undefined)[];
  structure?: StructureDescription;
  mass?: readonly number[] | Float64Array;
  growth?: { fullRadius: readonly number[]; steps: number };
}

/** What the script can hold handles to. */
export interface Furniture extends FormsState {
  materials: MaterialsState;
  walls: (WallDescription | undefined)[];
  /** Of the present `deform`. Format 1 has none. */
  demands?: Demands;
  heat?: HeatModel;
  /** The name of the coupler whose fluid on cells the spheres are in. */
  immersion?: string;
  joints?: Joints;
}

export interface SceneState extends Furniture {
  gravity: Vector;
  damping: number;
  /** The edges of the periodic cell. Format 1 has none, as its cell never changes. */
  cell?: Matrix;
  nextId: number;
  sphereCount: number;
  /** A bit for each id. */
  removed: Uint8Array;
}

const spheresOptions = options({ material: v.unknown(), fixed: v.optional(flag, false) });

// Ids are 32-bit, and so are a subdomain's indices, which it scales by 8.
const mostIds = 2 ** 32 - 1;
const mostSpheres = 5e8;

/**
 * What the script has set up. Each change is checked at once, and is either refused whole or queued
 * as edits for the ranks.
 */
export class Scene {
  readonly materials: Materials;
  /** By index; a removed wall leaves a gap. */
  readonly walls: (WallDescription | undefined)[] = [];
  readonly forms: Forms = new Forms();
  sphereCount = 0;
  nextId = 0;
  /** After the last step. */
  cell: Cell;
  demands: Demands = noDemands;
  heat: HeatModel | undefined;
  immersion: string | undefined;
  joints: Joints | undefined;
  /** Sees each edit that a call of the script queues. */
  onEdit: ((edit: Edit) => void) | undefined;

  private edits: Edit[] = [];
  private materialsChanged = false;
  private conditions: Pick<SceneState, 'gravity' | 'damping'>;
  private removed = new Uint8Array(0);

  constructor(readonly settings: Settings) {
    this.materials = new Materials(settings.law, settings.energyLedger);
    this.cell = settings.cell;
    this.conditions = { gravity: settings.gravity, damping: settings.damping };
    this.queue({ kind: 'setConditions', ...this.conditions });
  }

  get gravity(): Vector {
    return this.conditions.gravity;
  }

  get hasEdits(): boolean {
    return this.materialsChanged || this.edits.length > 0;
  }

  furniture(): Furniture {
    return {
      materials: this.materials.describe(),
      walls: [...this.walls],
      demands: this.demands,
      heat: this.heat,
      immersion: this.immersion,
      joints: this.joints,
      ...this.forms.describe(),
    };
  }

  describe(): SceneState {
    const { nextId, sphereCount } = this;
    return {
      ...this.furniture(),
      ...this.conditions,
      cell: this.cell.edges,
      nextId,
      sphereCount,
      removed: this.removed.slice(),
    };
  }

  /** Takes on a state, and drops the queued edits. The caller brings the ranks to that state. */
  adopt({
    materials,
    walls,
    demands,
    heat,
    immersion,
    joints,
    cell,
    gravity,
    damping,
    nextId,
    sphereCount,
    removed,
    ...forms
  }: SceneState): void {
    this.forms.adopt(forms);
    [this.demands, this.cell] = [demands ?? noDemands, cell ? cellOf(cell) : this.settings.cell];
    [this.heat, this.immersion, this.joints] = [heat, immersion, joints];
    this.materials.adopt(materials);
    const before = this.walls.splice(0);
    for (const [index, wall] of walls.entries())
      this.walls.push(isDeepStrictEqual(before[index], wall) ? before[index] : wall);
    this.conditions = { gravity, damping };
    [this.nextId, this.sphereCount, this.removed] = [nextId, sphereCount, removed.slice()];
    [this.edits, this.materialsChanged] = [[], false];
  }

  get idsGiven(): number {
    return this.nextId;
  }

  takeEdits(): Edit[] {
    this.queueMaterials();
    const { edits } = this;
    this.edits = [];
    return edits;
  }

  addMaterial(properties: MaterialProperties): Material {
    const material = this.materials.add(properties);
    this.materialsChanged = true;
    return material;
  }

  setPair(first: Material, second: Material, properties: PairProperties): void {
    this.requireLawFits('setPair', (properties as PairProperties | undefined)?.law);
    this.materials.setPair(first, second, properties);
    this.materialsChanged = true;
  }

  setLaw(law: Law): void {
    this.requireLawFits('setLaw', law);
    this.materials.setLaw(law);
    // Without materials there is no table yet.
    this.materialsChanged = this.materials.all.length > 0;
  }

  setJoints(input: Mesh): void {
    const { vertices, triangles } = check('setJoints', meshSchema, input);
    if (!this.materials.hasRole('joint'))
      throw new ScreeError(
        'setJoints: no law has a joint. Compose it with bond.joint({ ... }) from scree/laws.',
      );
    const edition = (this.joints?.edition ?? 0) + 1;
    this.joints = {
      vertices: vertices.slice(),
      triangles: triangles.slice(),
      cell: this.cell.edges,
      edition,
    };
    this.queue({ kind: 'setJoints', joints: this.joints });
  }

  updateMaterial(material: Material, properties: ContactProperties): Material {
    const updated = this.materials.update(material, properties);
    this.materialsChanged = true;
    return updated;
  }

  setGravity(gravity: VectorLike): void {
    this.conditions.gravity = check('setGravity', vector('m/s2'), gravity);
    this.queue({ kind: 'setConditions', gravity: this.conditions.gravity });
  }

  setDamping(damping: number): void {
    this.conditions.damping = check('setDamping', dampingSchema, damping);
    this.queue({ kind: 'setConditions', damping });
  }

  addSpheres(spheres: Spheres, input: SpheresOptions): Uint32Array {
    const given = check('addSpheres', spheresOptions, input);
    return this.addBodies('addSpheres', spheres, given.material, given.fixed);
  }

  addBodies(
    where: string,
    rows: Spheres,
    given: unknown,
    fixed: boolean,
    extras: BodyExtras = {},
  ): Uint32Array {
    const material = this.withDensity(where, given);
    const room = Math.min(mostIds - this.nextId, mostSpheres - this.sphereCount);
    const { count, batches, loads } = packSpheres(where, rows, fixed, this.cell, room);
    const { shapes = [], structure, mass, growth } = extras;
    if (structure || shapes.some(Boolean)) this.requireFit(where, [...new Set(shapes)]);
    const numbers = Uint32Array.from(shapes, (shape) => (shape ? this.addShape(shape) + 1 : 0));
    if (structure) this.forms.structures.push(structure);
    if (structure) this.queue({ kind: 'addStructure', structure });
    const firstId = this.nextId;
    for (const batch of batches) {
      const range = [this.nextId - firstId, this.nextId - firstId + batch.radius.length];
      if (shapes.length > 0) batch.shape = numbers.slice(...range);
      if (structure) batch.structure = structure.index + 1;
      if (mass) batch.mass = Float64Array.from(mass.slice(...range));
      if (growth)
        [batch.fullRadius, batch.growingSteps] = [
          Float64Array.from(growth.fullRadius.slice(...range)),
          growth.steps,
        ];
      this.queue({ kind: 'addSpheres', firstId: this.nextId, material: material.index, batch });
      this.nextId += batch.radius.length;
    }
    this.sphereCount += count;
    for (const [row, changes] of loads) {
      this.queue({ kind: 'changeSpheres', ids: Uint32Array.of(firstId + row), changes });
    }
    return new Uint32Array(count).map((_, row) => firstId + row);
  }

  /** Gives its index. */
  addShape(shape: GrainShape): number {
    const [index, isNew] = this.forms.admit(shape);
    if (isNew) this.queue({ kind: 'setShape', index, shape });
    return index;
  }

  /** Once no grain has it. */
  dropShape(index: number): void {
    this.forms.shapes[index] = undefined;
    this.queue({ kind: 'setShape', index, shape: undefined });
  }

  addStructure(input: unknown, settings: Pick<SpheresOptions, 'material'>): StructureDescription {
    const where = 'addStructure';
    const plan = check(
      where,
      v.custom<StructurePlan>(
        (value) => v.is(planSchema, value),
        'a plan from scree/shapes, such as structure.beams({ nodes, radius })',
      ),
      input,
    );
    const material = this.withDensity(
      where,
      check(where, options({ material: v.unknown() }), settings).material,
    );
    if (this.demands.grows)
      throw new ScreeError(`${where}: structures cannot grow. First call deform() without growth.`);
    const structure = {
      index: this.forms.structures.length,
      plan,
      firstId: this.nextId,
      ...elasticityOf(plan, material),
      pressure: 0,
    };
    const { reach, volume } = plan.details;
    const nodes = { count: reach.length, position: plan.nodes, radius: reach };
    this.addBodies(where, nodes, material, false, {
      structure,
      mass: volume.map((own) => own * (material.density ?? 0)),
    });
    return structure;
  }

  setPressure(index: number, pressure: number): void {
    this.forms.structures[index] = { ...this.forms.structures[index], pressure };
    this.queue({ kind: 'setPressure', index, pressure });
  }

  /** Refuses shapes, or structures, that do not go with the laws. */
  requireFit(where: string, shapes: readonly (GrainShape | undefined)[]): void {
    requireFit(where, this.materials.everyLaw(), shapes);
  }

  updateSpheres(input: Ids, state: SphereState): void {
    const ids = this.existing('updateSpheres', input);
    this.queue({ kind: 'changeSpheres', ids, changes: checkChanges('updateSpheres', state) });
  }

  removeSpheres(input: Ids): void {
    const ids = this.existing('removeSpheres', input);
    if (ids.length === 0) return;
    if (8 * this.removed.length < this.nextId) {
      const grown = new Uint8Array(Math.ceil(this.nextId / 4));
      grown.set(this.removed);
      this.removed = grown;
    }
    for (const id of ids) {
      if (!this.isRemoved(id)) this.sphereCount--;
      this.removed[id >>> 3] |= 1 << (id & 7);
    }
    this.queue({ kind: 'removeSpheres', ids });
  }

  addWall(shape: unknown, input: WallOptions): WallDescription {
    const wall = describeWall(this.walls.length, shape, input, this.materials);
    if (this.cell.skewed || this.demands.deformsCell) requirePlane('addWall', wall);
    checkSpan(wall, this.cell.period);
    const motions = checkMotions('addWall', wall, input.motion, this.cell.period);
    this.walls.push(wall);
    this.queue({ kind: 'addWall', wall });
    this.queue({ kind: 'setWallMotion', wall: wall.index, motions });
    return wall;
  }

  addFaces(box: BoxOptions, input: FacesOptions): WallDescription[] {
    const material = this.materials.own(
      'addFaces',
      check('addFaces', options({ material: v.unknown() }), input).material,
    );
    const walls = facePlanes(box, this.cell, this.walls).map(([name, face]) =>
      this.addWall(face, { material, name }),
    );
    const faces = findFaces(this.walls);
    if (this.demands.needed.every((wall) => faces.includes(wall))) this.queue({ kind: 'setFaces', faces });
    return walls;
  }

  deform(input: Deformation): void {
    const { loading, demands } = checkLoading(input, this.cell, findFaces(this.walls));
    if (demands.grows && this.forms.structures.length > 0)
      throw new ScreeError('deform: structures cannot grow. Leave out growth.');
    for (const wall of demands.deformsCell ? this.walls : []) if (wall) requirePlane('deform', wall);
    for (const wall of demands.driven.filter((index) => !this.demands.driven.includes(index)))
      this.queue({ kind: 'setWallMotion', wall, motions: [] });
    this.demands = demands;
    this.queue({ kind: 'setLoading', loading });
  }

  resetStrain(): void {
    this.queue({ kind: 'resetStrain' });
  }

  /** The spheres keep the temperatures that they have, and lose them with the model. */
  setHeat(model: HeatModel | undefined): void {
    if (model && this.heat && this.heat.owner !== model.owner)
      throw new ScreeError(
        `couple: the spheres have their temperatures from ${show(this.heat.owner)}. Uncouple that first.`,
      );
    if ((model?.frictionalHeating || model?.viscousHeating) && !this.settings.energyLedger)
      throw new ScreeError(
        'couple: heating takes its losses from the ledger. Pass energyLedger: true to new Simulation.',
      );
    this.heat = model;
    this.queue({ kind: 'setHeat', model });
  }

  setImmersion(owner: string | undefined): void {
    if (owner && this.immersion && this.immersion !== owner)
      throw new ScreeError(
        `couple: the spheres are in the fluid ${show(this.immersion)} already. Uncouple that first.`,
      );
    this.immersion = owner;
    this.queue({ kind: 'setImmersion', isOn: owner !== undefined });
  }

  changeHeat(ids: Uint32Array, changes: HeatChanges): void {
    this.queue({ kind: 'changeHeat', ids, changes });
  }

  setWallMotion(wall: WallDescription, motion: unknown): void {
    this.requireWall('setMotion', wall);
    this.requireFree('setMotion', wall, this.demands.driven);
    const motions = checkMotions('setMotion', wall, motion, this.cell.period);
    this.queue({ kind: 'setWallMotion', wall: wall.index, motions });
  }

  removeWall(wall: WallDescription): void {
    this.requireWall('remove', wall);
    this.requireFree('remove', wall, this.demands.needed);
    this.walls[wall.index] = undefined;
    this.queue({ kind: 'removeWall', wall: wall.index });
  }

  requireWall(where: string, wall: WallDescription): void {
    // By content, since a restored state may have brought a copy of this wall, or another in its place.
    if (isDeepStrictEqual(this.walls[wall.index], wall)) return;
    throw new ScreeError(`${where}: the wall ${show(wall.name)} has been removed. Add it again to use it.`);
  }

  private requireLawFits(where: string, law: unknown): void {
    if (!this.forms.isEmpty && v.is(lawSchema, law)) requireFit(where, [law], this.forms.shapes);
  }

  private withDensity(where: string, given: unknown): Material {
    const material = this.materials.own(where, given);
    if (material.density !== undefined) return material;
    throw new ScreeError(
      `${where}: the material ${show(material.name)} has no density; give it one (kg/m3).`,
    );
  }

  private requireFree(where: string, { index, name }: WallDescription, taken: number[]): void {
    if (!taken.includes(index)) return;
    throw new ScreeError(
      `${where}: deform() is using the wall ${show(name)}. First call deform() without it, or deform({}).`,
    );
  }

  // The table goes before whatever uses it, so the result does not depend on when edits are sent.
  private queue(edit: Edit): void {
    this.queueMaterials();
    this.edits.push(edit);
    this.onEdit?.(edit);
  }

  private queueMaterials(): void {
    if (this.materialsChanged) this.edits.push({ kind: 'setMaterials', table: this.materials.table() });
    this.materialsChanged = false;
  }

  isRemoved(id: number): boolean {
    return id >>> 3 < this.removed.length && (this.removed[id >>> 3] & (1 << (id & 7))) !== 0;
  }

  existing(where: string, input: unknown): Uint32Array {
    const isMany = typeof input === 'object' && input !== null && Symbol.iterator in input;
    return Uint32Array.from(isMany ? (input as Iterable<unknown>) : [input], (id) => {
      if (typeof id !== 'number' || !Number.isInteger(id) || id < 0 || id >= this.nextId) {
        throw new ScreeError(
          `${where}: no sphere has the id ${show(id)}. Ids count from 0, and ${this.nextId} have been given out.`,
        );
      }
      if (this.isRemoved(id)) throw new ScreeError(`${where}: sphere ${id} has been removed. Leave it out.`);
      return id;
    });
  }
}
