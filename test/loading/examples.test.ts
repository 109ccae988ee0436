import { parse } from 'csv-parse/sync';
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Project, root } from '../cli/project.js';
import { coupledExamples } from '../coupling/coupled-examples.js';
import { femExamples } from '../fem/fem-examples.js';
import { lawExamples } from '../laws/law-examples.js';
import { shapeExamples } from '../shapes/shape-examples.js';
import { laboratoryExamples } from './laboratory-examples.js';

describe('The laboratory examples', () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());

  for (const [name, given, check] of [
    ...laboratoryExamples,
    ...coupledExamples,
    ...lawExamples,
    ...shapeExamples,
    ...femExamples,
  ]) {
    it(`run ${name} ${given}`, async () => {
      const script = join(root, `examples/${name}.ts`);
      const { code, stdout, stderr } = await project.scree(
        'run',
        script,
        '--threads',
        '1',
        ...given.split(' ').flatMap((setting) => (setting ? ['--set', setting] : [])),
      );
      assert.equal(code, 0, stderr);
      // Escript itself imports distutils, and warns of that wherever setuptools is not installed.
      assert.doesNotMatch(stderr.replaceAll('DeprecationWarning: The distutils package', ''), /warning/i);
      const table = [`out/${name}.csv`, `out/${name}.plot.csv`]
        .map((file) => project.path(file))
        .find(existsSync);
      const rows = parse(readFileSync(table), { columns: true, cast: true });
      check(rows, stdout);
      if (rows.length > 1) assert.match(readFileSync(project.path(`out/${name}.svg`), 'utf8'), /<path /);
    });
  }
});
