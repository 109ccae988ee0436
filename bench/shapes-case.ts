// Heaps of grains in a box, which scree lets settle and both codes then step.
import { cundallStrack, Simulation, type Material } from 'scree';
import { shape, type GrainShape } from 'scree/shapes';

export const kinds = ['clumps', 'polyhedra', 'level sets'] as const;
export type Kind = (typeof kinds)[number];

export interface Heap {
  kind: Kind;
  /** Of the square box (m). */
  side: number;
  timeStep: number;
  steps: number;
  grains: { position: number[]; orientation: number[] }[];
  /** What Yade needs to make the shape. */
  description: unknown;
}

export interface HeapTiming {
  seconds: number;
  /** Pairs that touch at the end. */
  contacts: number;
}

const halfAxes = [0.013, 0.01, 0.007];
const resolution = 20;
const corners = [
  [1, 1, 1],
  [1, -1, -1],
  [-1, 1, -1],
  [-1, -1, 1],
];
const members = corners.map((corner) => ({ position: corner.map((sign) => 0.003 * sign), radius: 0.007 }));

/** Fourteen points on the ellipsoid, along a golden spiral. */
const points = Array.from({ length: 14 }, (_, index) => {
  const [height, angle] = [(2 * index - 13) / 14, 2.39996 * index];
  const ring = Math.sqrt(1 - height ** 2);
  return [ring * Math.cos(angle), ring * Math.sin(angle), height].map((part, axis) => part * halfAxes[axis]);
});

export function shapeOf(kind: Kind): [GrainShape, unknown] {
  if (kind === 'clumps') return [shape.clump(members), members];
  if (kind === 'polyhedra') {
    const made = shape.polyhedron({ points, contact: 'volume' });
    return [made, points.map((point) => point.map((value, axis) => value - made.centroid[axis]))];
  }
  const level = (point: number[]): number =>
    point.reduce((sum, value, axis) => sum + (value / halfAxes[axis]) ** 4, -1);
  const made = shape.levelSet({
    level,
    box: { min: halfAxes.map((half) => -half), max: halfAxes },
    resolution,
  });
  const spacing = (2 * halfAxes[0]) / resolution;
  return [made, { halfAxes, spacing, nodes: made.pieces[0].field?.weights.length }];
}

export function openBox(side: number, timeStep?: number): [Simulation, Material] {
  const sim = new Simulation({
    law: cundallStrack(),
    gravity: [0, 0, -9.81],
    damping: 0.3,
    threads: 1,
    timeStep,
  });
  const material = sim.addMaterial({ density: 2500, young: 1e7, shearRatio: 0.3, friction: 0.3 });
  sim.addFaces({ min: [0, 0, 0], max: [side, side, 10] }, { material });
  return [sim, material];
}
