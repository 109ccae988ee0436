// Plain formulas and brute force, which the packing code is compared with.

import assert from 'node:assert/strict';
import { mesh, sizes } from '../../src/index.js';
import { dot, row, subtract, times } from '../engine/scenes.js';

export const volumeOf = (radius) => (4 / 3) * Math.PI * radius ** 3;
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const seeded = { seed: 7, numRuns: 12 };

/** A well-graded sand, with a size ratio of 16. */
export const sand = {
  diameters: [0.25e-3, 0.5e-3, 1e-3, 2e-3, 4e-3],
  passing: [0, 0.1, 0.4, 0.8, 1],
};
export const sandSizes = sizes.sieve(sand);

/** The largest difference between a sieve curve and the mass that passes its sieves. */
export function sieveError(radii, { diameters, passing }) {
  const passed = (diameter) => sum(radii.filter((radius) => 2 * radius <= diameter).map(volumeOf));
  return Math.max(
    ...diameters.map((diameter, at) => Math.abs(passed(diameter) / passed(Infinity) - passing[at])),
  );
}

/** The least gap between two spheres, over all pairs and the images under `shifts`. */
export function leastGap({ count, position, radius }, shifts = [[0, 0, 0]]) {
  let least = Infinity;
  for (const [x, y, z] of shifts) {
    for (let a = 0; a < count; a++) {
      for (let b = 0; b < a; b++) {
        const dx = position[3 * a] - position[3 * b] + x;
        const dy = position[3 * a + 1] - position[3 * b + 1] + y;
        const dz = position[3 * a + 2] - position[3 * b + 2] + z;
        least = Math.min(least, Math.sqrt(dx * dx + dy * dy + dz * dz) - radius[a] - radius[b]);
      }
    }
  }
  return least;
}

/** The shifts to a cell and its neighbours. */
export function shiftsOf(edges) {
  return edges.reduce(
    (shifts, edge) =>
      shifts.flatMap((shift) =>
        [-1, 0, 1].map((step) => shift.map((part, axis) => part + step * edge[axis])),
      ),
    [[0, 0, 0]],
  );
}

/** Points spread over the unit sphere. */
export function directions(count) {
  return times(count, (index) => {
    const [z, angle] = [1 - (2 * index + 1) / count, index * Math.PI * (3 - Math.sqrt(5))];
    return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
  });
}

/** About the z axis, with radii 1 and 0.4, and with every third triangle wound the other way. */
export function torus(around, across) {
  const vertex = (i, j) => (i % around) * across + (j % across);
  const [vertices, triangles] = [[], []];
  for (let i = 0; i < around; i++) {
    for (let j = 0; j < across; j++) {
      const [u, w] = [(2 * Math.PI * i) / around, (2 * Math.PI * j) / across];
      const reach = 1 + 0.4 * Math.cos(w);
      vertices.push([reach * Math.cos(u), reach * Math.sin(u), 0.4 * Math.sin(w)]);
      triangles.push(
        [vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1)],
        [vertex(i, j), vertex(i + 1, j + 1), vertex(i, j + 1)],
      );
    }
  }
  return mesh({
    vertices,
    triangles: triangles.map((corners, at) => (at % 3 ? corners : corners.reverse())),
  });
}

export function assertWithin({ count, position, radius }, min, max) {
  for (let at = 0; at < count; at++) {
    const centre = row(position, at);
    const room = Math.min(...subtract(centre, min), ...subtract(max, centre));
    assert.ok(room >= radius[at] * (1 - 2e-9), `sphere ${at} sticks out`);
  }
}

export const squared = (vector) => dot(vector, vector);
