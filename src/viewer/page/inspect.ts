// Finds the grain under the pointer, and lists its fields.

import { axisOfColumn, labelOf, numberText } from '../../plot/figure.js';
import { valuesOf, type Picture, type Point } from '../../pictures/picture.js';
import type { Composition } from './compose.js';
import { element, make } from './elements.js';

const at = (points: Float32Array, row: number, from: Point): Point => [
  points[3 * row] - from[0],
  points[3 * row + 1] - from[1],
  points[3 * row + 2] - from[2],
];
const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Point, b: Point): Point => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** The id of the first grain along a ray. */
export function grainOn(
  { start, direction }: { start: Point; direction: Point },
  { drawings, owners }: Composition,
  picture: Picture,
): number | undefined {
  let [nearest, found] = [Infinity, -1];
  const hit = (distance: number, row: number): void => {
    if (distance > 0 && distance < nearest) [nearest, found] = [distance, row];
  };
  const [spheres, surfaces] = [drawings.get('spheres'), drawings.get('surfaces')];
  if (spheres?.kind === 'spheres') {
    spheres.radii.forEach((radius, row) => {
      const centre = at(spheres.points, row, start);
      const along = dot(centre, direction);
      hit(along - Math.sqrt(radius ** 2 - dot(centre, centre) + along ** 2), owners.spheres[row]);
    });
  }
  const corners = surfaces?.kind === 'triangles' ? (surfaces.corners ?? []) : [];
  for (let first = 0; surfaces && first < corners.length; first += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => at(surfaces.points, corners[first + corner], start));
    const sides = [cross(a, b), cross(b, c), cross(c, a)].map((normal) => dot(normal, direction));
    if (sides.every((side) => side * (sides[0] + sides[1] + sides[2]) >= 0))
      hit(dot(cross(a, b), c) / (sides[0] + sides[1] + sides[2]), owners.surfaces[corners[first]]);
  }
  return valuesOf(picture.grains.fields, 'id')?.[found];
}

export function describeGrain(id: number | undefined, { grains, origin, materials }: Picture): void {
  const row = id === undefined ? -1 : (valuesOf(grains.fields, 'id')?.indexOf(id) ?? -1);
  element('inspector').hidden = row < 0;
  if (row < 0) return;
  const entries: [string, number[]][] = [
    ['position', origin.map((start, axis) => start + grains.points[3 * row + axis])],
    ...grains.fields.map(({ name, components, values }): [string, number[]] => [
      name,
      [...values.subarray(components * row, components * (row + 1))],
    ]),
  ];
  element('inspected').textContent = `Grain ${String(id)}`;
  element('details').replaceChildren(
    ...entries.flatMap(([name, values]) => {
      // A grain with a surface of its own is given no radius, so that it is not drawn as a sphere.
      if (name === 'id' || (name === 'radius' && values[0] === 0)) return [];
      const numbers = values
        .map((value, place) => (place === 0 ? '' : place % 3 ? ', ' : '\n') + numberText(value, 4))
        .join('');
      const text = name === 'material' ? (materials.at(values[0]) ?? numbers) : numbers;
      return [make('dt', '', labelOf(axisOfColumn(name))), make('dd', '', text)];
    }),
  );
}
