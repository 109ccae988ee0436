// A private simulation of frictionless spheres in a periodic cell, which seeks rest by the shortest way.

import { Driver } from '../control/driver.js';
import { inspect } from '../measure/stability.js';
import { gatherParticles } from '../measure/tables.js';
import type { Measurement } from '../measure/totals.js';
import type { Matrix } from '../scene/check.js';
import type { Law } from '../scene/laws.js';
import type { Deformation } from '../scene/loading.js';
import type { MaterialProperties } from '../scene/materials.js';
import { Scene } from '../scene/scene.js';
import { checkSettings, type SimulationOptions } from '../scene/settings.js';

/** Spheres in their periodic cell. */
export interface Block {
  cell: Matrix;
  position: Float64Array;
  radius: Float64Array;
}

export interface Contacts {
  law: Law;
  material: MaterialProperties;
}

export type Resources = Pick<SimulationOptions, 'ranks' | 'threads'>;

/** `damping` is Cundall's, and `drag` the part of its velocity that a sphere loses in each step. */
type Manner = Resources & { damping?: number; drag?: number };

/** Steps between two looks at the state. */
export const roundLength = 100;

export class Relaxation {
  private readonly driver: Driver;
  /** The row in the block of each id. */
  private readonly rows: number[] = [];

  constructor(
    private readonly block: Block,
    { law, material }: Contacts,
    { ranks, threads, damping, drag }: Manner,
  ) {
    const smooth: Law = { ...law, normalOnly: true };
    const scene = new Scene({
      ...checkSettings({ law: smooth, cell: block.cell, damping, ranks, threads }),
      drag,
    });
    this.driver = new Driver(scene);
    this.driver.review.isQuiet = true;
    const { position, radius } = block;
    const smallest = radius.reduce((least, size) => Math.min(least, size));
    // Rest does not depend on mass. With a density that falls as the radius rises, all sizes swing alike.
    const octaves = radius.map((size) => Math.floor(Math.log2(size / smallest)));
    for (const octave of new Set(octaves.slice().sort())) {
      const rows = [...octaves.keys()].filter((row) => octaves[row] === octave);
      // A law that is given by its contact time takes its stiffness from the mass.
      const density = (material.density ?? 1000) / (law.contactTime === undefined ? 2 ** octave : 1);
      const elastic = law.contactTime === undefined ? { restitution: 1, normalViscosity: 0 } : {};
      const friction = { friction: 0, dynamicFriction: 0, rollingFriction: 0, twistingFriction: 0 };
      scene.addSpheres(
        rows.map((row) => ({ position: position.subarray(3 * row, 3 * row + 3), radius: radius[row] })),
        { material: scene.addMaterial({ ...material, ...elastic, ...friction, density }) },
      );
      for (const row of rows) this.rows.push(row);
    }
  }

  /** The longest step that the contacts allow, now or once they are packed (s). Their frequencies may yet grow by `rise`. */
  async fitTimeStep(isPacked: boolean, rise: number = 1): Promise<number> {
    const { driver } = this;
    const nominal = async (): Promise<number> => 0.8 * (await driver.estimates()).contactStiffness;
    const frequency = isPacked ? (await driver.run(inspect, undefined)).frequency.value : 0;
    const timeStep = frequency > 0 ? 0.9 / (rise * frequency) : await nominal();
    driver.setTimeStep(timeStep);
    return timeStep;
  }

  deform(deformation: Deformation): void {
    this.driver.scene.deform(deformation);
  }

  async advance(steps: number): Promise<Measurement> {
    const { driver } = this;
    for (const end = driver.step + steps; driver.step < end;) await driver.advance(() => end - driver.step);
    return driver.measure();
  }

  /** Over the smaller radius. */
  async deepestOverlap(): Promise<number> {
    return (await this.driver.run(inspect, undefined)).pairOverlap.value;
  }

  async result(): Promise<Block> {
    const { position: byId } = await this.driver.run(gatherParticles, undefined);
    const position = new Float64Array(byId.length);
    this.rows.forEach((row, id) => position.set(byId.subarray(3 * id, 3 * id + 3), 3 * row));
    return { cell: this.driver.scene.cell.edges, position, radius: this.block.radius };
  }

  close(): Promise<void> {
    return this.driver.close();
  }
}

export async function relaxed(
  block: Block,
  contacts: Contacts,
  manner: Manner,
  work: (relaxation: Relaxation) => Promise<void>,
): Promise<Block> {
  const relaxation = new Relaxation(block, contacts, manner);
  try {
    await work(relaxation);
    return await relaxation.result();
  } finally {
    await relaxation.close();
  }
}
