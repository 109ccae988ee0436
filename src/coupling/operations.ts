// The spheres go to rank 0, where couplers run, and their loads come back.

import type { Column } from '../engine/addon.js';
import type { SphereField, Subdomain } from '../engine/subdomain.js';
import { defineOperation, type Operation } from '../parallel/ranks.js';
import { matrixOf } from '../scene/cell.js';
import type { Vector } from '../scene/check.js';
import { findFaces } from '../scene/faces.js';
import { faceNames, type Plane } from '../scene/shapes.js';
import { alignRows, rowsOf } from './columns.js';
import type { FaceState, SampleConditions } from './coupler.js';

export interface Gathered {
  conditions: Omit<SampleConditions, 'time' | 'step' | 'elapsed' | 'timeStep'>;
  columns: Record<string, Column> & { id: Uint32Array };
  /** The ids that each rank owns. */
  owned: Uint32Array[];
  /** The index of each face's wall, or -1; and the number of walls. */
  faceWalls: number[];
  wallCount: number;
}

/** For each wall, in native/binding/coupling_commands.cpp. */
const wallSize = 22;

function faceState({ point, normal }: Plane, numbers: Float64Array): FaceState {
  const [x, y, z, shift, velocity, angularVelocity, belt] = Array.from(
    { length: 7 },
    (_, index) => Array.from(numbers.subarray(3 * index, 3 * index + 3)) as Vector,
  );
  const turn = (a: Vector): Vector =>
    a.map((_, axis) => x[axis] * a[0] + y[axis] * a[1] + z[axis] * a[2]) as Vector;
  const turned = turn(normal);
  const across = belt.reduce((sum, part, axis) => sum + part * turned[axis], 0);
  return {
    point: turn(point).map((part, axis) => part + shift[axis]) as Vector,
    normal: turned,
    velocity: velocity.map((part, axis) => part + belt[axis] - across * turned[axis]) as Vector,
    angularVelocity,
    steered: numbers[21] > 0,
  };
}

async function describe(subdomain: Subdomain, count: number): Promise<Omit<Gathered, 'columns' | 'owned'>> {
  const { walls, cell, flow, gravity } = await subdomain.boundaries();
  const faceWalls = findFaces(subdomain.walls);
  const faces = faceWalls.flatMap((index, face) =>
    index < 0
      ? []
      : [
          [
            faceNames[face],
            faceState(subdomain.walls[index]?.shape as Plane, walls.subarray(wallSize * index)),
          ] as const,
        ],
  );
  const conditions = {
    gravity: Array.from(gravity) as Vector,
    cell: matrixOf(cell),
    velocityGradient: matrixOf(flow),
    faces: Object.fromEntries(faces),
    otherWalls: subdomain.walls.flatMap((wall) =>
      wall && !faceWalls.includes(wall.index) ? [wall.name] : [],
    ),
    count,
  };
  return { conditions, faceWalls, wallCount: subdomain.walls.length };
}

function join(parts: Gathered['columns'][]): Gathered['columns'] {
  const filled = parts.filter(({ id }) => id.length > 0);
  if (filled.length <= 1) return filled[0] ?? parts[0];
  const id = new Uint32Array(filled.reduce((count, part) => count + part.id.length, 0));
  filled.reduce((start, part) => (id.set(part.id, start), start + part.id.length), 0);
  id.sort();
  const rows = filled.map((part) => rowsOf(part.id, id));
  const columns = Object.entries(filled[0]).map(([name, first]) => {
    const width = first.length / filled[0].id.length;
    const whole = new (first.constructor as new (length: number) => Column)(width * id.length);
    for (const [rank, part] of filled.entries()) {
      const [own, values] = [rows[rank], part[name]];
      for (let at = 0; at < values.length; at++)
        whole[width * own[Math.floor(at / width)] + (at % width)] = values[at];
    }
    return [name, whole];
  });
  return Object.fromEntries(columns) as Gathered['columns'];
}

export const gatherSample: Operation<SphereField[], Gathered | undefined> = defineOperation(
  'sample',
  async ({ communicator, subdomain }, fields) => {
    const parts = await communicator.gather(
      (await subdomain.spheres(['id', ...fields])) as Gathered['columns'],
    );
    if (communicator.rank > 0) return undefined;
    const columns = join(parts);
    return { columns, owned: parts.map(({ id }) => id), ...(await describe(subdomain, columns.id.length)) };
  },
);

/** The same without the spheres, which rank 0 knows by itself. */
export const describeScene: Operation<undefined, Gathered> = defineOperation(
  'describeScene',
  async ({ subdomain }) => ({
    columns: { id: new Uint32Array() },
    owned: [],
    ...(await describe(subdomain, 0)),
  }),
);

export interface Loads {
  /** Empty if there are none. */
  force: Float64Array;
  torque: Float64Array;
  /** For each wall: the numbers of its `FaceLoad`. */
  walls: Float64Array;
}

/** No sphere may have changed its rank since the sample was gathered. */
export const applyLoads: Operation<undefined, void, [Gathered, Loads]> = defineOperation(
  'loads',
  async ({ communicator, subdomain }, _, local) => {
    const shares = local?.[0].owned.map((own): Loads => {
      const [{ columns }, { force, torque, walls }] = local;
      const share = (values: Float64Array): Float64Array =>
        values.length === 0 ? values : alignRows(values, 3, columns.id, own);
      return { force: share(force), torque: share(torque), walls };
    });
    await subdomain.setCoupledLoads(await communicator.scatter(shares ?? []));
  },
);
