// Contacts found by trying everything, and the meshes to try them on.

import assert from 'node:assert/strict';
import { mesh } from '../../src/index.js';
import { add, assertNear, cross, dot, length, row, scale, subtract, times, unit } from './scenes.js';

/** `cells` x `cells` quadrilaterals of two triangles, on the surface `at(u, v)` for u and v from 0 to 1. */
export function sheet(at, cells, otherCells = cells) {
  return times(cells * otherCells, (cell) => {
    const [u, v] = [cell % cells, Math.floor(cell / cells)];
    const corner = (du, dv) => at((u + du) / cells, (v + dv) / otherCells);
    return [
      [corner(0, 0), corner(1, 0), corner(1, 1)],
      [corner(0, 0), corner(1, 1), corner(0, 1)],
    ];
  }).flat();
}

export function meshOf(triangles) {
  return mesh({ vertices: triangles.flat(), triangles: times(3 * triangles.length, (index) => index) });
}

const nearestOf = (point, candidates) =>
  candidates.reduce((a, b) => (length(subtract(point, b)) < length(subtract(point, a)) ? b : a));

function closestOnSegment(point, from, to) {
  const along = subtract(to, from);
  const share = dot(subtract(point, from), along) / dot(along, along);
  return add(from, scale(along, Math.min(1, Math.max(0, share))));
}

function closestOnTriangle(point, [a, b, c]) {
  const [u, v, w] = [b, c, point].map((corner) => subtract(corner, a));
  const determinant = dot(u, u) * dot(v, v) - dot(u, v) ** 2;
  const s = (dot(v, v) * dot(w, u) - dot(u, v) * dot(w, v)) / determinant;
  const t = (dot(u, u) * dot(w, v) - dot(u, v) * dot(w, u)) / determinant;
  if (s >= 0 && t >= 0 && s + t <= 1) return add(a, add(scale(u, s), scale(v, t)));
  return nearestOf(point, [
    closestOnSegment(point, a, b),
    closestOnSegment(point, b, c),
    closestOnSegment(point, c, a),
  ]);
}

export function closestOnTriangles(point, triangles) {
  return nearestOf(
    point,
    triangles.map((triangle) => closestOnTriangle(point, triangle)),
  );
}

export function closestOnCylinder(point, { from, to, radius, open }) {
  const axis = unit(subtract(to, from));
  const rim = scale(unit(cross(cross(axis, subtract(point, from)), axis)), radius);
  const caps = Object.entries({ from, to }).filter(([end]) => !open.includes(end));
  return nearestOf(point, [
    closestOnSegment(point, add(from, rim), add(to, rim)),
    ...caps.map(([, centre]) => closestOnSegment(point, centre, add(centre, rim))),
  ]);
}

/**
 * `gapTo(centre)` is the vector from the closest point of the only wall. The spheres that it puts in reach
 * touch the wall, most deeply at that point, and no others do. Returns how many contacts each of them has.
 */
export async function assertWallContacts(sim, gapTo) {
  const [particles, contacts] = await Promise.all([sim.particles(), sim.contacts()]);
  const found = new Map();
  for (let index = 0; index < contacts.count; index++) {
    if (contacts.againstWall[index])
      found.set(contacts.second[index], [...(found.get(contacts.second[index]) ?? []), index]);
  }
  particles.id.forEach((id, index) => {
    const gap = gapTo(row(particles.position, index));
    const overlap = particles.radius[index] - length(gap);
    const what = `sphere ${id} at step ${sim.step}, with overlap ${overlap}`;
    if (Math.abs(overlap) < 1e-12) return;
    assert.equal(found.has(id), overlap > 0, what);
    if (overlap < 0) return;
    const deepest = found.get(id).reduce((a, b) => (contacts.overlap[b] > contacts.overlap[a] ? b : a));
    assertNear(contacts.overlap[deepest], overlap, 1e-11, what);
    assertNear(row(contacts.normal, deepest), unit(gap), 1e-6, `the normal of ${what}`);
  });
  return [...found.values()].map((indices) => indices.length);
}

/** The contacts between spheres are those of a search of all pairs, each once. Returns their number. */
export async function assertPairContacts(sim, periodic = {}) {
  const [{ count, id, position, radius }, contacts] = await Promise.all([sim.particles(), sim.contacts()]);
  const periods = [periodic.x, periodic.y, periodic.z];
  const ids = id[count - 1] + 1;
  const found = new Int32Array(ids * ids).fill(-1);
  for (let index = 0; index < contacts.count; index++) {
    if (contacts.againstWall[index]) continue;
    const [first, second] = [contacts.first[index], contacts.second[index]];
    if (first >= second || found[first * ids + second] >= 0)
      assert.fail(`spheres ${first} and ${second} are out of order or listed twice at step ${sim.step}`);
    found[first * ids + second] = index;
  }
  let touching = 0;
  const gap = [0, 0, 0];
  for (let first = 0; first < count; first++) {
    for (let second = first + 1; second < count; second++) {
      for (let axis = 0; axis < 3; axis++) {
        gap[axis] = position[3 * second + axis] - position[3 * first + axis];
        if (periods[axis]) gap[axis] -= periods[axis] * Math.round(gap[axis] / periods[axis]);
      }
      const distance = length(gap);
      const overlap = radius[first] + radius[second] - distance;
      const index = found[id[first] * ids + id[second]];
      if (index < 0 && overlap < 1e-13) continue;
      touching++;
      const isRight =
        Math.abs(contacts.overlap[index] - Math.max(0, overlap)) < 1e-12 &&
        overlap > -1e-13 &&
        gap.every((part, axis) => Math.abs(contacts.normal[3 * index + axis] - part / distance) < 1e-6);
      if (isRight) continue;
      assert.fail(
        `at step ${sim.step}, spheres ${id[first]} and ${id[second]} overlap by ${overlap} along ${unit(gap)}; ` +
          `the engine has ${index < 0 ? 'no contact' : `${contacts.overlap[index]} along ${row(contacts.normal, index)}`}`,
      );
    }
  }
  return touching;
}
