// OpenFOAM's files of a field, in its binary format. They are small and in the page cache, so the calls are synchronous.

import { closeSync, fstatSync, openSync, readSync, writeFileSync } from 'node:fs';
import { ScreeError } from '../../src/scene/errors.js';

interface Internal {
  values: Float64Array;
  /** The bytes of the entry, without its semicolon. */
  from: number;
  to: number;
}

function findInternal(path: string, bytes: Buffer, cells: number | undefined): Internal {
  const from = bytes.indexOf('\ninternalField') + 1;
  const head = bytes.toString('latin1', from, from + 600);
  const uniform = /^internalField\s+uniform\s+\(?([^;)]*)\)?/.exec(head);
  if (uniform && cells !== undefined) {
    const parts = uniform[1].trim().split(/\s+/).map(Number);
    return {
      values: new Float64Array(cells * parts.length).map((_, at) => parts[at % parts.length]),
      from,
      to: from + uniform[0].length,
    };
  }
  const list = /^internalField\s+nonuniform\s+List<(scalar|vector|tensor)>\s+(\d+)\s*\(/.exec(head);
  const start = from + (list?.[0].length ?? 0);
  const values = new Float64Array(
    Number(list?.[2] ?? 0) * (list?.[1] === 'scalar' ? 1 : list?.[1] === 'vector' ? 3 : 9),
  );
  if (
    !list ||
    bytes[start + values.byteLength] !== 0x29 ||
    (cells !== undefined && Number(list[2]) !== cells)
  )
    throw new ScreeError(
      `openFoam: ${path} is not a whole binary field of doubles. scree needs a build of OpenFOAM in double precision.`,
    );
  bytes.copy(new Uint8Array(values.buffer), 0, start, start + values.byteLength);
  return { values, from, to: start + values.byteLength + 1 };
}

let room = Buffer.alloc(0);

/** Good until the next call. Fresh memory for each file would cost more than reading it. */
function readBytes(path: string): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const { size } = fstatSync(descriptor);
    if (size > room.length) room = Buffer.allocUnsafe(size);
    let length = 0;
    for (let read = 1; read > 0; length += read)
      read = readSync(descriptor, room, length, size - length, length);
    return room.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

function writePieces(path: string, pieces: Buffer[]): void {
  const descriptor = openSync(path, 'w');
  try {
    for (const piece of pieces) writeFileSync(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}

/** `cells` may be left out if the field cannot be uniform. */
export function readField(path: string, cells?: number): Float64Array {
  return findInternal(path, readBytes(path), cells).values;
}

function listOf(values: Float64Array, kind: string): Buffer[] {
  const count = kind === 'scalar' ? values.length : values.length / 3;
  return [
    Buffer.from(`internalField nonuniform List<${kind}> ${count}(`),
    Buffer.from(values.buffer, values.byteOffset, values.byteLength),
    Buffer.from(')'),
  ];
}

/** Of a scalar field, whose boundaries stay. */
export function replaceField(path: string, values: Float64Array): void {
  const bytes = readBytes(path);
  const { from, to } = findInternal(path, bytes, values.length);
  writePieces(path, [bytes.subarray(0, from), ...listOf(values, 'scalar'), bytes.subarray(to)]);
}

// A patch of a constraint type is in the group of that name.
const constraints = [
  'cyclic',
  'cyclicAMI',
  'cyclicSlip',
  'empty',
  'processor',
  'processorCyclic',
  'symmetry',
  'symmetryPlane',
  'wedge',
];
const boundaries = `boundaryField { ".*" { type zeroGradient; } ${constraints.map((type) => `${type} { type ${type}; }`).join(' ')} }\n`;

export function header(className: string, object: string, format = 'ascii'): string {
  return `FoamFile { version 2.0; format ${format}; class ${className}; object ${object}; }\n`;
}

export function writeField(
  folder: string,
  name: string,
  kind: 'scalar' | 'vector',
  dimensions: string,
  values: Float64Array,
): void {
  const start = `${header(kind === 'scalar' ? 'volScalarField' : 'volVectorField', name, 'binary')}dimensions [${dimensions}];\n`;
  writePieces(`${folder}/${name}`, [
    Buffer.from(start),
    ...listOf(values, kind),
    Buffer.from(`;\n${boundaries}`),
  ]);
}

/** A field that includes a named pipe, so that the solver waits when it reads it. */
export function writeGate(folder: string, pipe: string): void {
  const body = `#include "../${pipe}"\ndimensions [0 0 0 0 0 0 0];\ninternalField uniform 0;\n`;
  writeFileSync(`${folder}/screeGate`, header('volScalarField', 'screeGate') + body + boundaries);
}

/** The folder of a time, as C's "%.12g" prints it. */
export function timeName(time: number): string {
  const [digits, power] = time.toExponential(11).split('e');
  if (Number(power) >= -4 && Number(power) < 12) return String(Number(time.toPrecision(12)));
  return `${Number(digits)}e${power[0]}${power.slice(1).padStart(2, '0')}`;
}

/** In place. */
export function scaled(values: Float64Array, factor: number): Float64Array {
  for (let at = 0; at < values.length; at++) values[at] *= factor;
  return values;
}
