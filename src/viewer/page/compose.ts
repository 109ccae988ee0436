// Turns a picture and the settings into drawings and legends.

import {
  rangeOf,
  rowsWhere,
  selected,
  valuesOf,
  type Layer,
  type Picture,
  type Point,
  type Settings,
  type Shot,
} from '../../pictures/picture.js';
import { byField, byMaterial, plain, type Colouring } from './colours.js';
import type { Drawing } from './stage.js';

export type Box = Shot['box'];

export interface Composition {
  drawings: Map<string, Drawing>;
  legends: HTMLElement[];
  /** The row of the grain behind each sphere, and behind each point of the surfaces. */
  owners: { spheres: ArrayLike<number>; surfaces: ArrayLike<number> };
}

export const unitOf = ({ size }: Box): number => Math.max(...size) || 1;

/** In the scene (m), of a plane that is a share of the way across the box. */
export const levelOf = (box: Box, { axis, at }: { axis: number; at: number }): number =>
  box.origin[axis] + (at - 0.5) * box.size[axis];

function repeated(colours: Uint8Array, times: number): Uint8Array {
  return selected(
    colours,
    4,
    new Uint32Array((times * colours.length) / 4).map((_, at) => at / times),
  );
}

export function compose(
  picture: Picture,
  slice: Layer | undefined,
  settings: Settings,
  box: Box,
  inspected?: number,
): Composition {
  const { grains, surfaces, chains, beams, sheets, cracks, walls } = picture;
  const { clip, show } = settings;
  const unit = unitOf(box);
  const result: Composition = { drawings: new Map(), legends: [], owners: { spheres: [], surfaces: [] } };
  const staged = (points: Float32Array): Float32Array =>
    points.map((value, at) => (value + picture.origin[at % 3] - box.origin[at % 3]) / unit);
  const level = clip ? (levelOf(box, clip) - box.origin[clip.axis]) / unit : 0;
  const isKept = (points: Float32Array, row: number): boolean =>
    !clip || clip.hides * (points[3 * row + clip.axis] - level) <= 0;
  const along = (value: number): Point => [0, 1, 2].map((axis) => (axis === clip?.axis ? value : 0)) as Point;
  const keeps = clip && { origin: along(level), normal: along(-clip.hides) };
  const use = ({ colours, legend }: Colouring): Uint8Array => (
    legend && result.legends.push(legend),
    colours
  );

  const count = grains.points.length / 3;
  const centres = staged(grains.points);
  const given = Float32Array.from(valuesOf(grains.fields, 'radius') ?? [], (radius) => radius / unit);
  const isBare = surfaces.points.length === 0 && !given.some((radius) => radius > 0);
  const radii = isBare ? new Float32Array(count).fill(0.25 / Math.cbrt(count + 1000)) : given;
  const ofGrains = radii.filter((radius) => radius > 0);
  const typical =
    ofGrains.reduce((sum, radius) => sum + radius, 0) / ofGrains.length || 0.3 / Math.cbrt(count + 100);

  const addRods = (
    name: string,
    layer: Layer,
    colours: Uint8Array,
    radiusOf: (row: number) => number,
  ): void => {
    const ends = staged(layer.points);
    const halves = (sign: number): Float32Array =>
      new Float32Array(ends.length / 2).map(
        (_, at) => (ends[2 * at - (at % 3) + 3] + sign * ends[2 * at - (at % 3)]) / 2,
      );
    const [middles, arms] = [halves(1), halves(-1)];
    const half = (row: number): number => Math.hypot(arms[3 * row], arms[3 * row + 1], arms[3 * row + 2]);
    const rows = rowsWhere(middles.length / 3, (row) => isKept(middles, row) && half(row) > 0);
    result.drawings.set(name, {
      kind: 'rods',
      points: selected(middles, 3, rows),
      colours: selected(colours, 4, rows),
      directions: selected(arms, 3, rows).map((part, at) => part / half(rows[Math.floor(at / 3)])),
      sizes: new Float32Array(2 * rows.length).map((_, at) =>
        at % 2 ? radiusOf(rows[at >> 1]) : 2 * half(rows[at >> 1]),
      ),
    });
  };

  if (show.includes('grains')) {
    const materials = settings.colour === 'material' ? valuesOf(grains.fields, 'material') : undefined;
    const colours = use(
      (materials
        ? byMaterial(materials, picture.materials)
        : byField(grains.fields, settings.colour, 'grains', settings)) ?? plain(count, '#d2b48c'),
    );
    const ids = valuesOf(grains.fields, 'id');
    const marked = inspected === undefined ? -1 : (ids?.indexOf(inspected) ?? -1);
    if (marked >= 0) colours.set([255, 60, 130], 4 * marked);
    const rows = rowsWhere(count, (row) => radii[row] > 0 && isKept(centres, row));
    result.drawings.set('spheres', {
      kind: 'spheres',
      points: selected(centres, 3, rows),
      radii: selected(radii, 1, rows),
      colours: selected(colours, 4, rows),
    });
    result.owners.spheres = rows;
    if (surfaces.points.length > 0) {
      const rowsById = new Map(Array.from(ids ?? [], (id, row) => [id, row]));
      const owners = Int32Array.from(surfaces.owners, (id) => rowsById.get(id) ?? -1);
      const points = staged(surfaces.points);
      const shown = rowsWhere(surfaces.triangles.length / 3, (row) => {
        const corner = surfaces.triangles[3 * row];
        return owners[corner] < 0 ? isKept(points, corner) : isKept(centres, owners[corner]);
      });
      const own =
        count > 0
          ? selected(
              colours,
              4,
              owners.map((row) => Math.max(0, row)),
            )
          : plain(owners.length, '#d2b48c').colours;
      result.drawings.set('surfaces', {
        kind: 'triangles',
        points,
        corners: selected(surfaces.triangles, 3, shown),
        colours: own,
      });
      result.owners.surfaces = owners;
    }
  }
  const forces = show.includes('chains') ? byField(chains.fields, 'normalForce', 'forces') : undefined;
  if (forces) {
    const values = valuesOf(chains.fields, 'normalForce') ?? [];
    const most = Math.max(...rangeOf(values).map(Math.abs)) || 1;
    addRods(
      'chains',
      chains,
      use(forces),
      (row) => typical * (0.02 + 0.55 * (Math.abs(values[row]) / most) ** 0.8),
    );
  }
  if (show.includes('structures')) {
    const [ofBeams, ofSheets] = [
      byField(beams.fields, 'stress', 'forces', { owner: 'Beams' }),
      byField(sheets.fields, 'stress', 'forces', { owner: 'Structures' }),
    ];
    const thickness = valuesOf(beams.fields, 'thickness');
    if (ofBeams)
      addRods('beams', beams, use(ofBeams), (row) => Math.max(0.0015, (thickness?.[row] ?? 0) / unit / 2));
    if (ofSheets)
      result.drawings.set('sheets', {
        kind: 'triangles',
        points: staged(sheets.points),
        colours: repeated(use(ofSheets), 3),
        keeps,
      });
  }
  if (show.includes('cracks')) {
    const all = staged(cracks.points);
    const rows = rowsWhere(all.length / 3, (row) => isKept(all, row));
    const radiiOfCracks = new Float32Array(rows.length).fill(0.7 * typical);
    result.drawings.set('cracks', {
      kind: 'spheres',
      points: selected(all, 3, rows),
      radii: radiiOfCracks,
      ...plain(rows.length, '#e8403a'),
    });
  }
  const fluid =
    slice &&
    settings.slice &&
    byField(slice.fields, settings.slice.choice, 'fluid', {
      range: settings.slice.range,
      owner: settings.slice.grid,
    });
  if (fluid)
    result.drawings.set('slice', {
      kind: 'triangles',
      points: staged(slice.points),
      colours: repeated(use(fluid), 3),
      isUnlit: true,
    });
  if (show.includes('walls'))
    result.drawings.set('walls', {
      kind: 'triangles',
      points: staged(walls.points),
      ...plain(walls.points.length / 3, '#9fb0c8'),
      opacity: 0.18,
      keeps,
    });
  return result;
}
