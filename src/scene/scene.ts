import * as v from 'valibot';
import { check, flag, options, show, vector, type VectorLike } from './check.js';
import type { Edit } from './edits.js';
import { ScreeError } from './errors.js';
import { Materials, type Material, type MaterialProperties, type PairProperties } from './materials.js';
import { dampingSchema, type Settings } from './settings.js';
import { checkChanges, packSpheres, type Spheres, type SphereState } from './spheres.js';
import { checkMotions, checkSpan, describeWall, type WallDescription, type WallOptions } from './walls.js';

export interface SpheresOptions {
  material: Material;
  /** Fixes each sphere that does not say otherwise. Default: false. */
  fixed?: boolean;
}

/** One id, or any array or iterable of them. */
export type Ids = number | Iterable<number>;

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
  sphereCount = 0;

  private edits: Edit[] = [];
  private materialsChanged = false;
  private nextId = 0;
  private removed = new Uint8Array(0);

  constructor(readonly settings: Settings) {
    this.materials = new Materials(settings.law);
    this.queue({ kind: 'setConditions', gravity: settings.gravity, damping: settings.damping });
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
    this.materials.setPair(first, second, properties);
    this.materialsChanged = true;
  }

  setGravity(gravity: VectorLike): void {
    this.queue({ kind: 'setConditions', gravity: check('setGravity', vector('m/s2'), gravity) });
  }

  setDamping(damping: number): void {
    this.queue({ kind: 'setConditions', damping: check('setDamping', dampingSchema, damping) });
  }

  addSpheres(spheres: Spheres, input: SpheresOptions): Uint32Array {
    const given = check('addSpheres', spheresOptions, input);
    const material = this.materials.own('addSpheres', given.material);
    if (material.density === undefined) {
      throw new ScreeError(
        `addSpheres: the material ${show(material.name)} has no density; give it one (kg/m3).`,
      );
    }
    const room = Math.min(mostIds - this.nextId, mostSpheres - this.sphereCount);
    const { count, batches, loads } = packSpheres(spheres, given.fixed, this.settings.period, room);
    const firstId = this.nextId;
    for (const batch of batches) {
      this.queue({ kind: 'addSpheres', firstId: this.nextId, material: material.index, batch });
      this.nextId += batch.radius.length;
    }
    this.sphereCount += count;
    for (const [row, changes] of loads) {
      this.queue({ kind: 'changeSpheres', ids: Uint32Array.of(firstId + row), changes });
    }
    return new Uint32Array(count).map((_, row) => firstId + row);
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
    checkSpan(wall, this.settings.period);
    const motions = checkMotions('addWall', wall, input.motion, this.settings.period);
    this.walls.push(wall);
    this.queue({ kind: 'addWall', wall });
    this.queue({ kind: 'setWallMotion', wall: wall.index, motions });
    return wall;
  }

  setWallMotion(wall: WallDescription, motion: unknown): void {
    this.requireWall('setMotion', wall);
    const motions = checkMotions('setMotion', wall, motion, this.settings.period);
    this.queue({ kind: 'setWallMotion', wall: wall.index, motions });
  }

  removeWall(wall: WallDescription): void {
    this.requireWall('remove', wall);
    this.walls[wall.index] = undefined;
    this.queue({ kind: 'removeWall', wall: wall.index });
  }

  requireWall(where: string, wall: WallDescription): void {
    if (this.walls[wall.index]) return;
    throw new ScreeError(`${where}: the wall ${show(wall.name)} has been removed. Add it again to use it.`);
  }

  // The table goes before whatever uses it, so the result does not depend on when edits are sent.
  private queue(edit: Edit): void {
    this.queueMaterials();
    this.edits.push(edit);
  }

  private queueMaterials(): void {
    if (this.materialsChanged) this.edits.push({ kind: 'setMaterials', table: this.materials.table() });
    this.materialsChanged = false;
  }

  private isRemoved(id: number): boolean {
    return id >>> 3 < this.removed.length && (this.removed[id >>> 3] & (1 << (id & 7))) !== 0;
  }

  private existing(where: string, input: unknown): Uint32Array {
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
