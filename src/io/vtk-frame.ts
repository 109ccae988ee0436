import { basename } from 'node:path';
import { alignRows, type AddedField } from '../coupling/columns.js';
import type { Column } from '../engine/addon.js';
import type { SphereField } from '../engine/subdomain.js';
import type { Communicator } from '../parallel/communicator.js';
import { defineOperation, type Operation, type Rank } from '../parallel/ranks.js';
import type { Vector } from '../scene/check.js';
import { writePieceIndex, writePolyData, type DataArray, type PolyData } from './vtk-xml.js';
import { grainSurfaces } from './grain-surfaces.js';
import { wallTriangles } from './wall-triangles.js';

export type Part = 'particles' | 'contacts' | 'walls' | 'grains';

interface Wanted {
  fields: readonly SphereField[];
  added: AddedField[];
}

export interface Frame extends Wanted {
  time: number;
  files: { part: Part; path: string }[];
}

type Geometry = Omit<PolyData, 'time'>;

// The number of components cannot be told from an empty array.
const components: Partial<Record<string, number>> = {
  velocity: 3,
  angularVelocity: 3,
  orientation: 4,
  contactForce: 3,
  contactTorque: 3,
  fluidForce: 3,
  angularMomentum: 3,
  stress: 9,
};

function dataArrays(columns: Record<string, Column>): DataArray[] {
  return Object.entries(columns).map(([name, values]) => ({
    name,
    components: components[name] ?? 1,
    values,
  }));
}

async function particles({ subdomain }: Rank, { fields, added }: Wanted): Promise<Geometry> {
  const { position, ...rest } = await subdomain.spheresInFull([
    ...new Set<SphereField>(['position', 'id', 'radius', ...fields]),
  ]);
  // A glyph of a grain would be the sphere that holds it.
  const { shape, radius } = rest as Partial<Record<string, Column>>;
  shape?.forEach((number: number, row: number) => number > 0 && radius?.fill(0, row, row + 1));
  const coupled = added.map(({ name, width, id, values }) => ({
    name,
    components: width,
    values: alignRows(values, width, id, rest.id as Uint32Array),
  }));
  return { points: position as Float64Array, cells: 'Verts', pointData: [...dataArrays(rest), ...coupled] };
}

async function grains({ subdomain }: Rank, { fields }: Wanted): Promise<Geometry> {
  const all = await subdomain.spheresInFull([
    ...new Set<SphereField>(['position', 'orientation', 'id', 'radius', ...fields]),
  ]);
  const { points, connectivity, rows } = grainSurfaces(subdomain, all as typeof all & { shape: Column });
  const shown = Object.entries<Column>(all).filter(([name]) =>
    ['id', 'temperature', ...fields].includes(name),
  );
  const pointData = shown.map(([name, column]) => {
    const width = components[name] ?? 1;
    const values = new (column instanceof Uint32Array ? Uint32Array : Float32Array)(width * rows.length);
    for (let at = 0; at < values.length; at++)
      values[at] = column[width * rows[Math.floor(at / width)] + (at % width)];
    return { name, components: width, values };
  });
  return { points, cells: 'Polys', connectivity, pointData };
}

async function contacts({ subdomain }: Rank): Promise<Geometry> {
  const { branch, ...rest } = await subdomain.contacts(
    ['branch', 'normalForce', 'shearForce', 'againstWall'],
    true,
  );
  return { points: branch as Float32Array, cells: 'Lines', cellData: dataArrays(rest) };
}

async function walls({ communicator, subdomain }: Rank): Promise<Geometry> {
  const { poses, ...own } = await subdomain.wallStates();
  const ends = [
    await communicator.allReduce(own.lower, 'min'),
    await communicator.allReduce(own.upper, 'max'),
  ];
  const corners = Array.from(
    { length: ends[0][0] < Infinity ? 8 : 0 },
    (_, corner) => [0, 1, 2].map((axis) => ends[(corner >> axis) & 1][axis]) as Vector,
  );
  const pieces = subdomain.walls.flatMap((wall, index) => {
    if (!wall) return [];
    const { vertices, triangles } = wallTriangles(
      wall.shape,
      poses.subarray(12 * index, 12 * index + 12),
      corners,
    );
    return { index, vertices: own[`nodes${index}`] ?? vertices, triangles };
  });
  const points = new Float64Array(pieces.reduce((length, piece) => length + piece.vertices.length, 0));
  const connectivity = new Int32Array(pieces.reduce((length, piece) => length + piece.triangles.length, 0));
  const wall = new Uint32Array(connectivity.length / 3);
  let [coordinate, corner] = [0, 0];
  for (const { index, vertices, triangles } of pieces) {
    points.set(vertices, coordinate);
    for (let at = 0; at < triangles.length; at++) connectivity[corner + at] = coordinate / 3 + triangles[at];
    wall.fill(index, corner / 3);
    coordinate += vertices.length;
    corner += triangles.length;
  }
  return { points, cells: 'Polys', connectivity, cellData: dataArrays({ wall }) };
}

export const readers: Record<Part, (rank: Rank, wanted: Wanted) => Promise<Geometry>> = {
  particles,
  contacts,
  walls,
  grains,
};

/** Several ranks write a piece each, under a parallel index. Rank 0 writes the walls, which all ranks share. */
export function extensionOf(part: Part, ranks: number): string {
  return ranks > 1 && part !== 'walls' ? 'pvtp' : 'vtp';
}

function pieceOf(path: string, rank: number): string {
  return path.replace(/\.pvtp$/, `-${rank}.vtp`);
}

async function writePart({ rank, size }: Communicator, path: string, data: PolyData): Promise<void> {
  if (!path.endsWith('.pvtp')) return rank === 0 ? writePolyData(path, data) : undefined;
  await writePolyData(pieceOf(path, rank), data);
  if (rank > 0) return;
  await writePieceIndex(
    path,
    data,
    Array.from({ length: size }, (_, piece) => basename(pieceOf(path, piece))),
  );
}

/** Each part is written while the next is read. A rank that cannot write fails the frame, not the simulation. */
export const writeFrame: Operation<Frame, string | undefined> = defineOperation(
  'vtkFrame',
  async (rank, frame) => {
    const { communicator } = rank;
    const failures: Promise<string | undefined>[] = [];
    for (const { part, path } of frame.files) {
      const written = writePart(communicator, path, {
        time: frame.time,
        ...(await readers[part](rank, frame)),
      });
      const where = communicator.size > 1 ? ` on rank ${communicator.rank}` : '';
      failures.push(
        written.then(
          () => undefined,
          (error: unknown) => (error as Error).message + where,
        ),
      );
    }
    return (await communicator.gather(await Promise.all(failures))).flat().find(Boolean);
  },
);
