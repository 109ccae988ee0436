// Cuts one rank's piece of a frame down to what a browser can draw.

import type { Part } from '../io/vtk-frame.js';
import type { DataArray, PolyData } from '../io/vtk-xml.js';
import { uniform } from '../pack/random.js';
import { rowsWhere, selected } from './picture.js';

export type Piece = Omit<PolyData, 'time'>;

export interface Allowance {
  /** Of the grains. */
  share: number;
  /** For this piece. */
  contacts: number;
  surfacePoints: number;
}

export const defaultMostGrains = 200_000;

export function allowanceFor(most: number, grains: number, pieces: number): Allowance {
  return {
    share: Math.min(1, most / grains),
    contacts: most / 4 / pieces,
    surfacePoints: (10 * most) / pieces,
  };
}

const named = (arrays: DataArray[] = [], name: string): DataArray['values'] | undefined =>
  arrays.find((array) => array.name === name)?.values;

function rowsOf(arrays: DataArray[] = [], rows: Uint32Array): DataArray[] {
  return arrays.map((array) => ({ ...array, values: selected(array.values, array.components, rows) }));
}

/** The same grains stay in every frame. */
function someGrains(piece: Piece, share: number): Piece {
  if (share >= 1) return piece;
  const [ids, count] = [named(piece.pointData, 'id'), piece.points.length / 3];
  const rows = rowsWhere(count, (row) => uniform(0, 0, ids?.[row] ?? row) < share);
  const places = new Int32Array(count).fill(-1);
  rows.forEach((row, place) => (places[row] = place));
  return {
    cells: piece.cells,
    points: selected(piece.points, 3, rows),
    connectivity: piece.connectivity?.map((point) => places[point]).filter((point) => point >= 0),
    pointData: rowsOf(piece.pointData, rows),
  };
}

function strongestContacts(piece: Piece, most: number): Piece {
  const forces = named(piece.cellData, 'normalForce');
  if (!forces || forces.length <= most) return piece;
  const stride = Math.ceil(forces.length / 4000);
  const sample = new Float64Array(Math.floor(forces.length / stride))
    .map((_, at) => Math.abs(forces[stride * at]))
    .sort();
  const least = sample[Math.floor(sample.length * (1 - most / forces.length))];
  const rows = rowsWhere(forces.length, (row) => Math.abs(forces[row]) >= least).subarray(
    0,
    Math.ceil(1.2 * most),
  );
  return {
    cells: piece.cells,
    points: selected(piece.points, 6, rows),
    cellData: rowsOf(piece.cellData, rows),
  };
}

export function thinned(part: Part, piece: Piece, { share, contacts, surfacePoints }: Allowance): Piece {
  if (part === 'walls') return piece;
  if (part === 'contacts') return strongestContacts(piece, contacts);
  if (part === 'particles') return someGrains(piece, share);
  const surfaces = { ...piece, pointData: piece.pointData?.filter(({ name }) => name === 'id') };
  return someGrains(surfaces, Math.min(share, (3 * surfacePoints) / piece.points.length));
}
