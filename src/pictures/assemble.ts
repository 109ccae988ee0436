// Joins the pieces and grids of a frame, live or saved, into a picture.

import type { CouplerGrid } from '../coupling/coupler.js';
import type { Part } from '../io/vtk-frame.js';
import type { DataArray } from '../io/vtk-xml.js';
import { byAxis, zero } from '../scene/vectors.js';
import { selected, type Field, type Layer, type Picture, type Point, type Surfaces } from './picture.js';
import type { Piece } from './thinning.js';

export interface Frame {
  picture: Picture;
  /** These stay with the server, which slices them. */
  grids: Map<string, CouplerGrid>;
}

export interface Ingredients extends Pick<Picture, 'time' | 'step' | 'total' | 'materials'> {
  pieces: Partial<Record<Part, Piece[]>>;
  grids: [string, CouplerGrid][];
}

function joinedFields(pieces: DataArray[][]): Field[] {
  return (pieces.at(0) ?? []).map(({ name, components, values: first }, index) => {
    const length = pieces.reduce((sum, arrays) => sum + arrays[index].values.length, 0);
    const values = first instanceof Uint32Array ? new Uint32Array(length) : new Float32Array(length);
    pieces.reduce(
      (start, arrays) => (values.set(arrays[index].values, start), start + arrays[index].values.length),
      0,
    );
    return { name, components, values };
  });
}

export function cellFields({ types, cellData }: CouplerGrid, cells: ArrayLike<number>): Field[] {
  const arrays = Object.entries(cellData).map(([name, values]) => {
    const components = values.length / types.length || 1;
    return { name, components, values: selected(values, components, cells) };
  });
  return joinedFields([arrays]);
}

function relative(lists: (Float64Array | Float32Array)[], origin: Point): Float32Array {
  const points = new Float32Array(lists.reduce((length, list) => length + list.length, 0));
  let at = 0;
  for (const list of lists)
    for (let from = 0; from < list.length; from++) points[at++] = list[from] - origin[from % 3];
  return points;
}

function boxOf({ pieces, grids }: Ingredients): Pick<Picture, 'origin' | 'size'> {
  const [low, high] = [byAxis(() => Infinity), byAxis(() => -Infinity)];
  const all: Partial<Piece>[] = [pieces.particles, pieces.grains, pieces.walls].flatMap((list) => list ?? []);
  for (const { points = [], pointData } of [
    ...all,
    ...grids.map(([, { points }]): Partial<Piece> => ({ points })),
  ]) {
    const radii = pointData?.find(({ name }) => name === 'radius')?.values;
    for (let at = 0; at < points.length; at++) {
      const radius = radii?.[Math.floor(at / 3)] ?? 0;
      if (points[at] - radius < low[at % 3]) low[at % 3] = points[at] - radius;
      if (points[at] + radius > high[at % 3]) high[at % 3] = points[at] + radius;
    }
  }
  if (!Number.isFinite(high[0] + high[1] + high[2] - low[0] - low[1] - low[2]))
    return { origin: zero(), size: zero() };
  return {
    origin: byAxis((axis) => (low[axis] + high[axis]) / 2),
    size: byAxis((axis) => high[axis] - low[axis]),
  };
}

function surfacesOf(pieces: Piece[], origin: Point): Surfaces {
  const triangles = new Uint32Array(
    pieces.reduce((sum, { connectivity }) => sum + (connectivity?.length ?? 0), 0),
  );
  let [corner, first] = [0, 0];
  for (const { connectivity = [], points } of pieces) {
    for (const point of connectivity) triangles[corner++] = first + point;
    first += points.length / 3;
  }
  const ids = joinedFields(pieces.map(({ pointData = [] }) => pointData)).at(0)?.values;
  const points = relative(
    pieces.map((piece) => piece.points),
    origin,
  );
  return { points, triangles, owners: ids instanceof Uint32Array ? ids : new Uint32Array(first) };
}

/** By VTK's number for a cell, the corners of the rows that it is drawn as. */
type Drawing = Partial<Record<number, number[][]>>;
const asPoints: Drawing = { 1: [[0]] };
const asLines: Drawing = { 3: [[0, 1]] };
const asTriangles: Drawing = {
  5: [[0, 1, 2]],
  10: [
    [0, 2, 1],
    [0, 1, 3],
    [1, 2, 3],
    [0, 3, 2],
  ],
};

function cellLayer(grid: CouplerGrid | undefined, drawing: Drawing, origin: Point): Layer {
  if (!grid) return { points: new Float32Array(), fields: [] };
  const [corners, cells]: number[][] = [[], []];
  grid.types.forEach((type, cell) => {
    for (const row of drawing[type] ?? []) {
      corners.push(
        ...row.map((corner) => grid.connectivity[(cell > 0 ? grid.offsets[cell - 1] : 0) + corner]),
      );
      cells.push(cell);
    }
  });
  return { points: relative([selected(grid.points, 3, corners)], origin), fields: cellFields(grid, cells) };
}

export function assemble(ingredients: Ingredients): Frame {
  const { pieces, time, step, total, materials } = ingredients;
  const { origin, size } = boxOf(ingredients);
  const layerOf = (list: Piece[] = []): Layer => ({
    points: relative(
      list.map(({ points, connectivity }) => (connectivity ? selected(points, 3, connectivity) : points)),
      origin,
    ),
    fields: joinedFields(
      list.map(({ cells, pointData = [], cellData = [] }) => (cells === 'Verts' ? pointData : cellData)),
    ),
  });
  const all = new Map(ingredients.grids);
  const isSolid = ({ types }: CouplerGrid): boolean => types.some((type) => type >= 10);
  const grids = new Map(ingredients.grids.filter(([name, grid]) => name !== 'structures' && isSolid(grid)));
  const picture: Picture = {
    ...{ time, step, total, origin, size, materials },
    grains: layerOf(pieces.particles),
    surfaces: surfacesOf(pieces.grains ?? [], origin),
    chains: layerOf(pieces.contacts),
    walls: layerOf(pieces.walls),
    beams: cellLayer(all.get('structures'), asLines, origin),
    sheets: cellLayer(all.get('structures'), asTriangles, origin),
    cracks: cellLayer(all.get('cracks'), asPoints, origin),
    grids: [...grids].map(([name, grid]) => ({ name, fields: cellFields(grid, []) })),
  };
  return { picture, grids };
}
