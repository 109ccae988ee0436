// A strip footing on a Gmsh mesh, with a periodic sample of grains at each integration point. It needs Escript.
// scree run multiscale-footing.ts [--set count=SPHERES --set settlement=METRES]
import { Simulation, cundallStrack, densePacking, parameters, sizes } from 'scree';
import { writeVtk } from 'scree/continuum';
import { SamplePool, escript, multiscale } from 'scree/fem';
import { plot } from 'scree/plot';

const given = parameters({ count: { default: 200, min: 50, whole: true }, settlement: 0.01 });
const [law, surcharge] = [cundallStrack(), 1e5];
const material = { density: 2600, young: 1e8, shearRatio: 0.5, friction: 0.5 };
const grading = sizes.uniform({ minRadius: 0.0007, maxRadius: 0.0013 });
const packing = await densePacking({ count: given.count, sizes: grading, stress: -surcharge, law, material });
const sample = new Simulation({ law, cell: packing.cell, damping: 0.2, ranks: 1 });
sample.addSpheres(packing, { material: sample.addMaterial(material) });
const pool = await SamplePool.of(sample);
await sample.close();

// Gmsh has made it from footing.geo.
const mesh = new URL('footing.msh', import.meta.url);
const history = await multiscale(pool, {
  command: escript(new URL('multiscale-footing.py', import.meta.url), mesh, given.settlement, surcharge),
  onCommit: async (increment) => {
    const { settlement, pressure } = increment.values;
    console.log(`At ${(1000 * settlement).toFixed(1)} mm it bears ${(pressure / 1000).toFixed(1)} kPa.`);
    await writeVtk('out/multiscale-footing', increment);
  },
});
await plot('out/multiscale-footing', history, { x: { 'Settlement (m)': 'settlement' }, y: 'pressure' });
await pool.close();
