import type { Driver } from './control/driver.js';
import { measureWall, type WallLoad } from './measure/walls.js';
import { check, vector, type Vector, type VectorLike } from './scene/check.js';
import type { Motion } from './scene/motions.js';
import type { Scene } from './scene/scene.js';
import type { WallDescription } from './scene/walls.js';

/** A wall of one simulation. */
export interface Wall {
  /** Counts from 0 in order of insertion; `contacts()` and the output use it. */
  readonly index: number;
  readonly name: string;
  /** The force of the spheres on the wall (N). */
  force(): Promise<Vector>;
  /** Their torque on it (N m), about a point (m). Default: the origin. */
  torque(about?: VectorLike): Promise<Vector>;
  /** Replaces the motion, from where the wall is now. An empty array stops it. */
  setMotion(motion: Motion | readonly Motion[]): void;
  remove(): void;
}

const handles = new WeakMap<WallDescription, Wall>();

const origins = new WeakMap<object, [Scene, WallDescription]>();

/** Nothing, if it is not a handle of that scene. */
export function descriptionOf(scene: Scene, handle: unknown): WallDescription | undefined {
  const origin = origins.get(handle as object);
  return origin?.[0] === scene ? origin[1] : undefined;
}

export function wallHandle(driver: Driver, wall: WallDescription): Wall {
  const handle = handles.get(wall) ?? makeHandle(driver, wall);
  handles.set(wall, handle);
  origins.set(handle, [driver.scene, wall]);
  return handle;
}

function makeHandle(driver: Driver, wall: WallDescription): Wall {
  const load = (where: string): Promise<WallLoad> => {
    driver.scene.requireWall(where, wall);
    return driver.run(measureWall, wall.index);
  };
  return {
    index: wall.index,
    name: wall.name,
    force: async () => (await load('force')).force,
    torque: async (about = [0, 0, 0]) => {
      const [x, y, z] = check('torque', vector('m'), about);
      const { force, torque } = await load('torque');
      return [
        torque[0] - (y * force[2] - z * force[1]),
        torque[1] - (z * force[0] - x * force[2]),
        torque[2] - (x * force[1] - y * force[0]),
      ];
    },
    setMotion: (motion) => {
      driver.requireOpen();
      driver.scene.setWallMotion(wall, motion);
    },
    remove: () => {
      driver.requireOpen();
      driver.scene.removeWall(wall);
    },
  };
}
