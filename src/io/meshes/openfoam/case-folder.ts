import { stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ScreeError } from '../../../scene/errors.js';
import { extensionOf } from '../../input-file.js';
import type { PolyMeshPaths } from './poly-mesh.js';

async function plainOrPacked(...parts: string[]): Promise<string | undefined> {
  for (const path of [join(...parts), `${join(...parts)}.gz`]) {
    if ((await stat(path).catch(() => undefined))?.isFile()) return path;
  }
  return undefined;
}

/** `path` if it is a folder, or the case that an empty marker such as case.foam stands for. */
export async function folderAt(path: string): Promise<string | undefined> {
  const found = await stat(path).catch(() => undefined);
  if (found?.isDirectory()) return path;
  return found?.size === 0 && /^\.(open)?foam$/.test(extensionOf(path)) ? dirname(path) : undefined;
}

/** The polyMesh of a folder, or failing that the path of its blockMeshDict. */
export async function findMesh(folder: string): Promise<PolyMeshPaths | string> {
  const homes = ['', 'polyMesh', 'constant/polyMesh'];
  for (const home of homes) {
    const [points, faces, boundary] = await Promise.all(
      ['points', 'faces', 'boundary'].map((name) => plainOrPacked(folder, home, name)),
    );
    if (points && faces && boundary) return { points, faces, boundary };
    if (points ?? faces) {
      throw new ScreeError(`${join(folder, home)}: a polyMesh needs the files points, faces and boundary.`);
    }
  }
  for (const home of ['system', ...homes]) {
    const path = await plainOrPacked(folder, home, 'blockMeshDict');
    if (path) return path;
  }
  throw new ScreeError(
    `${folder}: this is a folder without constant/polyMesh or system/blockMeshDict; give the path of a mesh ` +
      'file, an OpenFOAM case or its polyMesh.',
  );
}
