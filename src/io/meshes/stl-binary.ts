import type { InputFile } from '../input-file.js';
import { refuseKnownBinary } from '../text-lines.js';
import { refuseTooManyTriangles, type TriangleList } from './triangle-list.js';

// The header is 80 free bytes and a count. A triangle is a normal and three corners, as 12 little-endian
// floats, and two spare bytes.
const headerBytes = 84;
const triangleBytes = 50;
const normalBytes = 12;

/** Whether the size is just what the count in a binary header implies. The word "solid" proves nothing. */
export function hasBinaryStlSize(file: InputFile): boolean {
  return file.size >= headerBytes && file.size === headerBytes + triangleBytes * file.head.readUInt32LE(80);
}

function checkSize(file: InputFile): void {
  if (!hasBinaryStlSize(file)) refuseKnownBinary(file);
  if (file.size < headerBytes) {
    throw file.error(`${file.size} bytes are too few for a binary STL file; copy or export it again.`);
  }
  const declared = file.head.readUInt32LE(80);
  // Some exporters append a few bytes, too few to hide a triangle.
  const present = Math.floor((file.size - headerBytes) / triangleBytes);
  if (present !== declared) {
    throw file.error(
      `the header of this binary STL file declares ${declared} triangles, but its ${file.size} bytes hold ` +
        `${present}. It is ${present < declared ? 'truncated' : 'damaged'} or not STL; copy or export it again.`,
    );
  }
  refuseTooManyTriangles(file, declared);
}

export async function readBinaryStl(file: InputFile, scale: number, triangles: TriangleList): Promise<void> {
  checkSize(file);
  const corners = new Float64Array(9);
  for await (const piece of file.pieces(headerBytes, 4096 * triangleBytes)) {
    for (let start = 0; start + triangleBytes <= piece.length; start += triangleBytes) {
      for (let at = 0; at < 9; at++) corners[at] = scale * piece.readFloatLE(start + normalBytes + 4 * at);
      triangles.add(corners);
    }
  }
}
