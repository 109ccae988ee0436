// Checks the cells of a structure, and shares their volume among its nodes.

import { show, type Vector } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { cellSizeOf, type StructurePlan } from '../scene/structures.js';
import { cross, dot, length, minus, vectorAt } from '../scene/vectors.js';

export const mostNodes = 2_000_000;

/** See native/structures/structure.hpp. */
const mostCellsAtNode = 52;

interface Elasticity {
  young?: number;
  poisson?: number;
  relaxationTime: number;
  maxStrain: number;
  tensileStrength?: number;
}

/** Its length, area or volume. */
function measureOf(corners: Vector[]): number {
  const [a, b, c] = corners.slice(1).map((corner) => minus(corner, corners[0]));
  if (corners.length === 2) return length(a);
  return corners.length === 3 ? length(cross(a, b)) / 2 : Math.abs(dot(a, cross(b, c))) / 6;
}

/** The faces that only one tetrahedron has, facing out. */
function skinOf(nodes: Float64Array, cells: number[][]): Uint32Array {
  const faces = new Map<string, number[]>();
  for (const cell of cells) {
    for (const apex of cell) {
      const face = cell.filter((node) => node !== apex);
      const [a, b, c] = face.map((node) => minus(vectorAt(nodes, node), vectorAt(nodes, apex)));
      const key = String([...face].sort());
      if (!faces.delete(key)) faces.set(key, dot(a, cross(b, c)) > 0 ? face : face.reverse());
    }
  }
  return Uint32Array.from([...faces.values()].flat());
}

/** For each node, the lowest that cells link it to. */
function componentsOf(count: number, cells: number[][]): Uint32Array {
  const leader = new Uint32Array(count).map((_, node) => node);
  const find = (node: number): number => {
    while (leader[node] !== node) node = leader[node] = leader[leader[node]];
    return node;
  };
  for (const cell of cells) {
    const leaders = cell.map(find);
    for (const own of leaders) leader[own] = Math.min(...leaders);
  }
  return leader.map((_, node) => find(node));
}

export function layOut(
  where: string,
  kind: StructurePlan['kind'],
  nodes: Float64Array,
  corners: Uint32Array,
  givenThickness: number | undefined,
  { young, poisson, relaxationTime, maxStrain, tensileStrength = Infinity }: Elasticity,
): StructurePlan {
  const [count, size] = [nodes.length / 3, cellSizeOf({ kind })];
  if (count > mostNodes)
    throw new ScreeError(`${where}: it has ${count} nodes, and the limit is ${mostNodes}. Use fewer.`);
  const cells = Array.from({ length: corners.length / size }, (_, cell) =>
    Array.from(corners.subarray(size * cell, size * (cell + 1))),
  );
  const [measure, longest, joined] = [0, 1, 2].map(() => new Float64Array(count));
  const seen = new Set<string>();
  let edges = 0;
  for (const [index, cell] of cells.entries()) {
    const points = cell.map((node) => vectorAt(nodes, node));
    const spans = points.map((from) => points.map((to) => length(minus(to, from))));
    const [own, key] = [measureOf(points), String([...cell].sort())];
    if (!(own > 1e-9 * Math.max(...spans.flat()) ** (size - 1)) || seen.has(key)) {
      const fault = seen.has(key) ? 'is there twice' : `has no ${['length', 'area', 'volume'][size - 2]}`;
      throw new ScreeError(`${where}: cell ${index}, of the nodes ${show(cell)}, ${fault}. Leave it out.`);
    }
    seen.add(key);
    edges += spans.flat().reduce((a, b) => a + b) / (size * (size - 1));
    for (const [slot, node] of cell.entries()) {
      measure[node] += own / size;
      longest[node] = Math.max(longest[node], ...spans[slot]);
      joined[node]++;
    }
  }
  const faulty = joined.findIndex(
    (own) => own === 0 || (own > mostCellsAtNode && tensileStrength < Infinity),
  );
  if (faulty >= 0) {
    throw new ScreeError(
      `${where}: node ${faulty} is in ${joined[faulty]} cells. Each must be in one at least, and if they can break in ${mostCellsAtNode} at most.`,
    );
  }
  const edge = edges / cells.length;
  const thickness = givenThickness ?? edge / 10;
  const section = { beams: (Math.PI * thickness ** 2) / 4, membrane: thickness, solid: 1 }[kind];
  return Object.freeze({
    kind,
    nodes,
    cells: corners,
    details: {
      ...{ young, poisson, thickness, relaxationTime, strength: tensileStrength },
      // A sheet is flat for what touches it, however thin it is.
      lawRadius: kind === 'beams' ? thickness / 2 : Math.max(thickness, edge) / 2,
      // That of a rod of the mean length, across its axis.
      gyration: edge ** 2 / 12 + thickness ** 2 / 16,
      volume: measure.map((own) => own * section),
      reach: longest.map((own) => own * (1 + maxStrain) + thickness / 2),
      component: componentsOf(count, cells),
      skin: kind === 'solid' ? skinOf(nodes, cells) : new Uint32Array(0),
    },
  });
}
