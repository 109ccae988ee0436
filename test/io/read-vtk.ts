import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** What outside readers find in .vtp and .pvd files; see read-vtk.py. Any complaint of theirs is a failure. */
export function readVtk(...paths) {
  const script = fileURLToPath(new URL('read-vtk.py', import.meta.url));
  const { status, stdout, stderr } = spawnSync('/usr/bin/python3', [script, ...paths], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  assert.deepEqual([status, stderr], [0, '']);
  return JSON.parse(stdout);
}

/** The entries of a .pvd file, each with the contents of its file. */
export function readSeries(path) {
  const [entries] = readVtk(path);
  const contents = readVtk(...entries.map(({ file }) => join(dirname(path), file)));
  return entries.map((entry, index) => ({ ...entry, ...contents[index] }));
}
