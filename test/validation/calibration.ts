// Finds again the friction and the stiffness of a triaxial test, from its curves alone.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { bin, Project } from '../cli/project.js';
import { within } from './verdict.js';

const truth = { friction: 0.37, young: 1.6e8 };

const prepare = `
  import { cundallStrack, densePacking, sizes, writeSpheres } from 'scree';
  const material = { density: 2600, young: 1e8, shearRatio: 0.5, friction: 0.5 };
  const grading = sizes.uniform({ minRadius: 0.0007, maxRadius: 0.0013 });
  const packing = await densePacking({ count: 500, sizes: grading, stress: -1e5, law: cundallStrack(), material });
  await writeSpheres('sample.dump', packing, { cell: packing.cell });`;

const triaxial = `
  import { Simulation, csvSeries, cundallStrack, parameters, readSpheres } from 'scree';
  const { friction, young } = parameters({ friction: 0.5, young: 1e8 });
  const sample = await readSpheres('sample.dump');
  const sim = new Simulation({ law: cundallStrack(), cell: sample.cell, damping: 0.2 });
  const material = sim.addMaterial({ density: 2600, young, shearRatio: 0.5, friction: 0 });
  sim.addSpheres(sample, { material });
  const held = { stress: -1e5 };
  sim.deform({ xx: held, yy: held, zz: held });
  await sim.run({ time: 0.004 });
  sim.updateMaterial(material, { friction });
  sim.resetStrain();
  sim.deform({ xx: held, yy: held, zz: { strainRate: -1 } });
  sim.every({ time: 0.0005 }, csvSeries('curve.csv', (m) => ({ axial: -m.strain[2][2], q: m.deviator, dilation: m.volumetricStrain })));
  await sim.run({ time: 0.015 });
  await sim.close();`;

export async function calibration() {
  const project = new Project();
  const table = (name) => parse(readFileSync(project.path(name)), { columns: true, cast: true });
  try {
    project.write({ 'prepare.ts': prepare, 'triaxial.ts': triaxial });
    await project.scree('run', 'prepare.ts');
    await project.scree(
      'run',
      'triaxial.ts',
      ...Object.entries(truth).flatMap((pair) => ['--set', pair.join('=')]),
    );
    project.write({
      'measured.csv': [
        'axial,q,dilation',
        ...table('curve.csv').map(({ axial, q, dilation }) => [axial, q, dilation]),
      ].join('\n'),
    });
    const { child, ended } = project.start(process.execPath, [
      bin,
      'calibrate',
      'measured.csv',
      'triaxial.ts',
      '--vary',
      'friction=0.1:1',
      '--vary',
      'young=2e7:5e8:log',
    ]);
    child.stdout.pipe(process.stdout);
    child.stderr.pipe(process.stderr);
    await ended;
    for (const { parameter, mean } of table('measured.calibration/posterior.csv'))
      within(`The calibrated ${parameter}`, mean / truth[parameter] - 1, 0.05);
  } finally {
    project.remove();
  }
}
