// The parsers that we wrote, each with files to start from. `api` is the package.

import { readFileSync, readdirSync, writeFileSync, cpSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { arrayIn, pack, unpack } from '../../couplers/external/messages.js';
import { CheckpointReader } from '../../src/checkpoint/read-file.js';
import { writeCheckpoint } from '../../src/checkpoint/write-file.js';
import * as api from '../../src/index.js';
import { readDataSet } from '../../src/io/read-vtk.js';
import { writeGrid, writePolyData } from '../../src/io/vtk-xml.js';
import { decode, encode } from '../../src/parallel/codec.js';
import { readJobTable } from '../../src/study/job-table.js';
import * as v from 'valibot';

const fixtures = fileURLToPath(new URL('../fixtures', import.meta.url));
const filesIn = (folder, pattern) =>
  readdirSync(join(fixtures, folder))
    .filter((name) => pattern.test(name))
    .map((name) => join(fixtures, folder, name));
const pick = (random, list) => list[Math.floor(random(0, list.length))];

const oddNumbers = [
  0,
  -1,
  1,
  2,
  7,
  0.5,
  255,
  1e5,
  2 ** 31,
  2 ** 32 - 1,
  1e15,
  1e300,
  -1e300,
  1e-300,
  NaN,
  Infinity,
];
const oddWords = [
  ...oddNumbers.map(String),
  '',
  '"',
  '(',
  ')',
  '{',
  '}',
  ';',
  ',',
  '#',
  '$',
  '\n',
  '\0',
  '/*',
  '1e999',
  '99999999999999999999',
];

/** One to three changes: of a byte, a word, a stretch, or the length. */
function mutated(bytes, random) {
  let text = bytes.toString('latin1');
  for (let left = random(1, 4); left >= 1; left--) {
    // Counts and declarations come early.
    const at = Math.floor(text.length * random() ** 2);
    const [before, after, span] = [text.slice(0, at), text.slice(at), Math.floor(200 * random() ** 3) + 1];
    text =
      before +
      pick(random, [
        () => String.fromCharCode(random(0, 256)) + after.slice(1),
        () => '\xff\xff\xff\x7f' + after.slice(4),
        () => after.replace(/[-\d.]+/, pick(random, oddWords)),
        () => after.replace(/[-\d.]+/, pick(random, oddWords)),
        () => after.replace(/\S+/, pick(random, oddWords)),
        () => after.slice(span),
        () => after.slice(0, span).repeat(random(2, 50)) + after,
        () => (random() < 0.3 ? '' : after.replace(/.*\n/, '')),
      ])();
  }
  return Buffer.from(text, 'latin1');
}

function ofFiles(seeds, read) {
  return async (random, folder) => {
    const seed = pick(random, seeds);
    const [name, bytes] = Array.isArray(seed) ? seed : [basename(seed), readFileSync(seed)];
    writeFileSync(join(folder, name), mutated(Buffer.from(bytes), random));
    await read(join(folder, name));
  };
}

/** Changes one leaf or one length, somewhere below `holder`. */
function disturb(holder, random) {
  const key = ArrayBuffer.isView(holder)
    ? Math.floor(holder.length * random() ** 3)
    : pick(random, Object.keys(holder));
  const value = holder[key];
  if (typeof value === 'object' && value && Object.keys(value).length > 0 && random() < 0.9)
    return disturb(value, random);
  holder[key] =
    value?.length > 0
      ? value.slice(0, Math.floor(random(0, value.length)))
      : typeof value === 'boolean'
        ? !value
        : pick(random, oddNumbers);
}

/** The checksums are made right again, so that the change reaches the engine. */
async function checkpoints(random, folder) {
  const reader = new CheckpointReader(
    pick(random, filesIn('checkpoint-2', /^(cell|faces|controls|laws-.*|shapes|fem-surface)\.scree$/)),
  );
  const sections = [];
  for (const name of ['physics', 'state', 'spheres'])
    for (let value; (value = reader.optional(name, v.unknown()));) sections.push([name, value]);
  reader.close();
  disturb(
    pick(random, [
      sections[1][1].scene,
      sections[1][1].engine,
      sections[1][1],
      sections[2][1],
      sections[2][1],
    ]),
    random,
  );
  const path = join(folder, 'changed.scree');
  await writeCheckpoint(path, async (add) => {
    for (const section of sections) await add(...section);
  });
  const sim = await api.Simulation.load(path, { threads: 1 });
  try {
    await sim.measure();
    await sim.run({ steps: 2 });
  } finally {
    await sim.close();
  }
}

const table = 'Size [mm];Passing [%];note\n0,5;10;"a;b"\n1;45,5;\n2;100;x\n';
const jobs = "# study\nfriction! young name\n0.25 2e7 'dense sand'\n= * loose\n";

export const targets = {
  meshes: ofFiles(
    [
      ...filesIn('meshes', /\.(msh|mesh|obj|ply|unv)$|^blockMesh/),
      join(fixtures, '../../examples/hopper.stl'),
      join(fixtures, '../../examples/jack.stl'),
    ],
    api.readMesh,
  ),
  openfoam: async (random, folder) => {
    const copy = join(folder, 'case');
    rmSync(copy, { recursive: true, force: true });
    cpSync(join(fixtures, 'meshes', pick(random, ['foam-ascii', 'foam-binary'])), copy, { recursive: true });
    const file = join(
      copy,
      pick(
        random,
        readdirSync(copy, { recursive: true }).filter((name) => /(points|faces|boundary)$/.test(name)),
      ),
    );
    writeFileSync(file, mutated(readFileSync(file), random));
    await api.readMesh(copy);
  },
  packings: ofFiles(filesIn('packings', /\.(dump|data|txt)$/), api.readSpheres),
  tables: ofFiles([['sieve.csv', table]], async (path) => (await api.readTable(path)).column(1)),
  jobs: ofFiles(
    [
      ['jobs.txt', jobs],
      ['jobs.csv', jobs.replaceAll(' ', ',')],
    ],
    (path) => readJobTable(path, { friction: { default: 1 }, young: { default: 1 }, name: { default: '' } }),
  ),
  frames: async (random, folder) => {
    const [path, points, values] = [
      join(folder, 'frame'),
      Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0),
      Float64Array.of(4),
    ];
    if (random() < 0.5)
      await writePolyData(path, {
        time: 0,
        points,
        cells: 'Polys',
        cellData: [{ name: 'a', components: 1, values }],
      });
    else
      await writeGrid(path, 0, {
        points,
        connectivity: Uint32Array.of(0, 1, 2),
        offsets: Uint32Array.of(3),
        types: Uint8Array.of(5),
        cellData: { values },
      });
    await ofFiles([path], readDataSet)(random, folder);
  },
  messages: async (random) => {
    const message = { type: 'step', force: new Float64Array(6), values: { a: [1, 2.5, 'b'] } };
    if (random() < 0.5)
      return void arrayIn('fuzz', unpack('fuzz', mutated(pack(message), random)), 'force', 3, 2);
    const frames = encode({ ...message, long: new Float64Array(2100) });
    try {
      decode(frames.with(-1, mutated(frames.at(-1), random)));
    } catch {
      // Ranks trust each other, and take any fault of a message for the loss of its sender. It must only be quick.
    }
  },
  checkpoints,
};
