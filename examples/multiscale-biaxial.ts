// A biaxial test by finite elements, with a periodic sample of grains at each integration point. It needs Escript.
// scree run multiscale-biaxial.ts [--set across=ELEMENTS --set count=SPHERES --set strain=AXIAL]
import { Simulation, cundallStrack, densePacking, parameters, sizes } from 'scree';
import { SamplePool, escript, multiscale } from 'scree/fem';
import { plot } from 'scree/plot';

const given = parameters({
  across: { default: 2, min: 1, whole: true },
  count: { default: 300, min: 50, whole: true },
  strain: 0.03,
});
const [law, pressure] = [cundallStrack(), 1e5];
const material = { density: 2600, young: 1e8, shearRatio: 0.5, friction: 0.5 };
const grading = sizes.uniform({ minRadius: 0.0007, maxRadius: 0.0013 });
const packing = await densePacking({ count: given.count, sizes: grading, stress: -pressure, law, material });
const sample = new Simulation({ law, cell: packing.cell, damping: 0.2, ranks: 1 });
sample.addSpheres(packing, { material: sample.addMaterial(material) });
const pool = await SamplePool.of(sample);
await sample.close();

const history = await multiscale(pool, {
  command: escript(new URL('multiscale-biaxial.py', import.meta.url), given.across, given.strain, pressure),
  onCommit: ({ values }) =>
    console.log(
      `At a strain of ${values.strain.toFixed(3)} it carries ${(values.stress / 1000).toFixed(1)} kPa, after ${values.trials} trials.`,
    ),
});
await plot('out/multiscale-biaxial', history, { x: 'strain', y: 'stress' });
await pool.saveSample(0, 'out/multiscale-biaxial-corner.scree');
await pool.close();
