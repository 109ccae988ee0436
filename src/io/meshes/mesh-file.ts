import { gibibyte, withInputFile, type InputFile } from '../input-file.js';

const largestFile = 2 * gibibyte;

/** Opens a mesh file, within the limit of size and unpacked, for `read`. */
export function withMeshFile<Result>(
  path: string,
  read: (file: InputFile) => Promise<Result>,
): Promise<Result> {
  return withInputFile('readMesh', path, async (file) => {
    file.refuseAbove(largestFile, 'Export a coarser mesh, or a binary format.');
    await file.unpack();
    return read(file);
  });
}
