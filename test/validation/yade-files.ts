// Every mesh and packing in Debian's yade package loads, and the real programs read what writeSpheres writes.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { readMesh, readSpheres, writeSpheres } from 'scree';
import { installDebianPackages } from '../../scripts/setup/debian.js';

const examples = '/usr/share/doc/yade';

function contentOf(path) {
  return path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path);
}

/** The triangles of a Gmsh 2 file: its own, or else the faces that only one of its tetrahedra has. */
function countGmsh(path) {
  const lines = /\$Elements\s+\d+\s+([^$]*)/.exec(contentOf(path).toString())[1].trim().split('\n');
  const elements = lines.map((line) => line.trim().split(/\s+/));
  const triangles = elements.filter(([, type]) => type === '2' || type === '9').length;
  const outer = new Set();
  for (const element of elements.filter(([, type]) => type === '4')) {
    const nodes = element.slice(-4).sort();
    for (const face of nodes.map((_, at) => nodes.toSpliced(at, 1).join()))
      if (!outer.delete(face)) outer.add(face);
  }
  return triangles || outer.size;
}

/** Two triangles for each face that the file "boundary" declares; these meshes have only hexahedra. */
function countPolyMesh(folder) {
  const counts = [...readFileSync(join(folder, 'boundary'), 'utf8').matchAll(/nFaces\s+(\d+)/g)];
  return 2 * counts.reduce((sum, [, count]) => sum + Number(count), 0);
}

/** Two triangles for each list of four vertices. Yade's importer refuses these files for their cyclic patches. */
function countBlockMesh(path) {
  return 2 * readFileSync(path, 'utf8').match(/\(\d+ \d+ \d+ \d+\)/g).length;
}

/** By name: the independent count, which is an importer of Yade or a function. */
const kinds = [
  { pattern: /\.stl$/, counter: 'stl' },
  { pattern: /\.gts$/, counter: 'gts' },
  { pattern: /\.mesh$/, counter: 'gmsh' },
  { pattern: /\.unv$/, counter: 'unv' },
  { pattern: /\.msh$/, counter: countGmsh },
  { pattern: /^polyMesh$/, counter: countPolyMesh },
  { pattern: /^blockMeshDict$/, counter: countBlockMesh },
  { pattern: /\.spheres$/, counter: 'text', spheres: true },
  { pattern: /^\d+spheres$/, counter: 'SpherePack', spheres: true },
];

function countWithYade(folder, jobs) {
  const [input, output] = ['jobs.json', 'counts.json'].map((name) => join(folder, name));
  writeFileSync(input, JSON.stringify(jobs));
  const script = fileURLToPath(new URL('yade-files.py', import.meta.url));
  execFileSync('yade', ['-x', '-n', script, input, output], { stdio: 'pipe', encoding: 'utf8' });
  return JSON.parse(readFileSync(output, 'utf8'));
}

function report(passed, message) {
  console.log(`${passed ? 'PASS' : 'FAIL'}: ${message}`);
  if (!passed) process.exitCode = 1;
}

async function loadExamples(folder) {
  const files = readdirSync(examples, { recursive: true })
    .sort()
    .flatMap((name) => {
      const kind = kinds.find(({ pattern }) => pattern.test(basename(name, '.gz')));
      return kind ? [{ name, path: join(examples, name), ...kind }] : [];
    });
  const forYade = files.filter(({ counter }) => typeof counter === 'string');
  const jobs = forYade.map(({ counter, path }, index) => {
    writeFileSync(join(folder, `copy-${index}`), contentOf(path));
    return [counter, join(folder, `copy-${index}`)];
  });
  const counts = countWithYade(folder, jobs);
  let agreed = 0;
  console.log('   scree    other');
  for (const file of files) {
    const expected = forYade.includes(file) ? counts[forYade.indexOf(file)] : file.counter(file.path);
    const count = file.spheres
      ? (await readSpheres(file.path)).count
      : (await readMesh(file.path)).triangles.length / 3;
    const columns = [count, expected].map((value) => String(value).padStart(8)).join(' ');
    console.log(`${columns} ${file.spheres ? 'spheres  ' : 'triangles'} ${file.name}`);
    if (count === expected) agreed++;
  }
  report(
    files.length > 0 && agreed === files.length,
    `${agreed} of ${files.length} files have the right count.`,
  );
}

/** The largest difference between two tables, as a share of the largest value of the column. */
function difference(first, second) {
  const keys = ['position', 'radius', 'velocity', 'angularVelocity', 'type', 'density', 'cell', 'origin'];
  const gaps = keys.map((key) => {
    const [ours, theirs] = [first, second].map((table) => [...table[key]].flat());
    assert.equal(theirs.length, ours.length);
    return (
      Math.max(...ours.map((value, at) => Math.abs(value - theirs[at]))) / Math.max(...ours.map(Math.abs))
    );
  });
  return Math.max(...gaps);
}

async function exchangeFiles(folder) {
  const count = 200;
  const column = (width, low, high) =>
    Float64Array.from({ length: width * count }, (_, at) => low + (high - low) * ((at * Math.SQRT2) % 1));
  const spheres = {
    count,
    position: column(3, 0, 1),
    radius: column(1, 0.001, 0.002),
    velocity: column(3, -1, 1),
    angularVelocity: column(3, -9, 9),
    type: column(1, 1, 4).map(Math.floor),
    density: column(1, 1000, 8000),
  };
  const upright = [
    [3, 0, 0],
    [0, 4, 0],
    [0, 0, 5],
  ];
  const tilted = [
    [3, 0, 0],
    [0.5, 4, 0],
    [-0.25, 1, 5],
  ];
  const start =
    'units si\natom_modify sort 0 0 map array\nboundary p p f\natom_style sphere\nread_data ours.data\n';
  const runs = [
    ['LAMMPS', 'an upright data file', upright, ''],
    ['LAMMPS', 'a tilted data file', tilted, ''],
    [
      'LAMMPS',
      'a tilted dump',
      tilted,
      'displace_atoms all move 0.1 0 0\nvelocity all set 0 0 0\nread_dump ours.dump 0 x y z vx vy vz box yes\n',
    ],
    ['LIGGGHTS', 'an upright data file', upright, 'communicate single vel yes\n'],
  ];
  for (const [program, what, cell, commands] of runs) {
    const ours = { ...spheres, cell, origin: [-1, -1, -1], periodicAxes: [true, true, false] };
    for (const name of ['ours.data', 'ours.dump']) await writeSpheres(join(folder, name), ours);
    const input = `${start}${commands}write_data theirs.data\n`;
    execFileSync(program === 'LAMMPS' ? 'lmp' : 'liggghts', ['-log', 'none'], {
      cwd: folder,
      input,
      stdio: 'pipe',
      encoding: 'utf8',
    });
    const gap = difference(ours, await readSpheres(join(folder, 'theirs.data')));
    rmSync(join(folder, 'theirs.data'));
    report(gap < 1e-14, `${program} reads ${what}, and writes it back within ${gap.toExponential(0)}.`);
  }

  const forms = [
    ['text', spheres],
    ['text', { ...spheres, type: undefined }],
    ['SpherePack', { ...spheres, type: undefined }],
    ['SpherePack', { ...spheres, type: undefined, cell: upright }],
  ];
  for (const [index, [, table]] of forms.entries())
    await writeSpheres(join(folder, `${index}.spheres`), table);
  const counts = countWithYade(
    folder,
    forms.map(([importer], index) => [importer, join(folder, `${index}.spheres`)]),
  );
  report(
    counts.every((read) => read === count),
    `Yade reads ${counts.join(', ')} of ${count} spheres in our ${forms.length} files.`,
  );
}

export async function yadeFiles() {
  await installDebianPackages(['yade', 'lammps', 'liggghts']);
  const folder = mkdtempSync(join(tmpdir(), 'scree-yade-'));
  try {
    await loadExamples(folder);
    await exchangeFiles(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
