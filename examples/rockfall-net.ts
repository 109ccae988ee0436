// A boulder falls into a net of steel wire, which catches it or tears.
// scree run rockfall-net.ts [--set speed=METRES_A_SECOND --set cells=ALONG_A_SIDE --set time=SECONDS]
import { Simulation, csvSeries, parameters, springDashpot, vtkSeries } from 'scree';
import { shape, structure } from 'scree/shapes';
import { plot } from 'scree/plot';

const given = parameters({ speed: 1.5, cells: { default: 16, min: 1, whole: true }, time: 0.17 });
const cells = given.cells;

const sim = new Simulation({ law: springDashpot(), gravity: [0, 0, -9.81] });
const contact = { normalStiffness: 3e7, friction: 0.4, restitution: 0.3 };
// A woven wire is much softer than its steel.
const wire = sim.addMaterial({ ...contact, density: 7850, young: 1e10, poisson: 0.3 });
const plan = structure.grid({
  origin: [-1, -1, 0],
  sides: [
    [2, 0, 0],
    [0, 2, 0],
  ],
  cells: [cells, cells],
  radius: 0.003,
  tensileStrength: 6e8,
  relaxationTime: 1e-5,
  maxStrain: 0.2,
});
const net = sim.addStructure(plan, { material: wire });
const onEdge = (node: number): boolean =>
  [node % (cells + 1), Math.floor(node / (cells + 1))].some((place) => place % cells === 0);
sim.updateSpheres(
  net.ids.filter((_, node) => onEdge(node)),
  { fixed: true },
);

const rock = shape.randomPolyhedron({ halfAxes: [0.35, 0.3, 0.26], vertices: 24, rounding: 0.03 });
const [boulder] = sim.addGrains(
  [{ position: [0.03, 0.02, 0.27], velocity: [0, 0, -given.speed], shape: rock }],
  {
    material: sim.addMaterial({ ...contact, density: 2600 }),
  },
);

const table = csvSeries('out/rockfall-net.csv', async () => {
  const [{ position, velocity, contactForce }, { intact }] = [await sim.particles(), await net.cells()];
  const at = 3 * boulder + 2;
  return {
    height: position[at],
    velocity: velocity[at],
    force: contactForce[at],
    torn: intact.filter((holds) => holds === 0).length,
  };
});
sim.every({ time: 0.002 }, table);
sim.every({ time: 0.01 }, vtkSeries('out/rockfall-net'));
await sim.run({ time: given.time });
console.log(
  (await sim.particles()).velocity[3 * boulder + 2] > 0
    ? 'The net has held. Try --set speed=8.'
    : 'The boulder goes on down.',
);
await plot('out/rockfall-net', table, { y: { 'Height (m)': 'height', 'Force on the boulder (N)': 'force' } });
await sim.close();
