// Runs every TypeScript block of the manual, with short runs, among the names and files that its text takes for granted.
import assert from 'node:assert/strict';
import { cpSync, existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { Project, root } from '../cli/project.js';
import { blocksOf, pages, textOf } from './pages.js';

const entries = Object.entries(JSON.parse(textOf('package.json')).exports).filter(([, { types }]) => types);
const libraries = Object.fromEntries(
  await Promise.all(
    entries.map(async ([path, entry]) => [`scree${path.slice(1)}`, await import(join(root, entry.default))]),
  ),
);
const api = Object.assign({}, ...Object.values(libraries));

const elastic = { young: 1e7, poisson: 0.25, shearRatio: 0.5, friction: 0.5, restitution: 0.5 };
const properties = { ...elastic, density: 2600, conductivity: 2, heatCapacity: 700, initialTemperature: 300 };

/** The first pattern that a block matches says what its `sim` has: a box of spheres between faces, unless this says otherwise. */
const settings = [
  [/name: 'sand'/, { hasFaces: false, isHertzian: true }],
  [/addFaces/, { hasFaces: false }],
  [
    /uniformBoundary|solidSurface|openFoam|addInlet|addGrains|addStructure|const drum = |addSpheres|givenFlow/,
    { hasFaces: false },
  ],
  [/navierStokes/, { size: [0.1, 0.015, 0.25], radius: 0.002, hasFaces: false }],
  [/externalFluid/, { size: [0.04, 0.01, 0.01], radius: 5e-4, isPeriodic: true }],
  [/SamplePool/, { isPeriodic: true }],
  [/setJoints/, { isJointed: true }],
  [/./, {}],
];

async function surroundings(code) {
  const {
    hasFaces = true,
    isPeriodic,
    isJointed,
    isHertzian,
    size = [0.02, 0.02, 0.03],
    radius = 0.0026,
  } = settings.find(([pattern]) => pattern.test(code))[1];
  const cement = api.bond.cohesive({ tensileStrength: 6e6, cohesion: 4e7 });
  const joint = api.bond.joint({ normalStiffness: 1e9, shearStiffness: 1e9, friction: 0.6 });
  const plain = isHertzian ? api.hertzMindlin() : api.cundallStrack();
  const law = isJointed ? api.compose(plain, cement, joint) : plain;
  const sim = new api.Simulation({
    law,
    threads: 1,
    ...(isPeriodic && { periodic: { x: size[0], y: size[1], z: size[2] } }),
  });
  const material = sim.addMaterial(properties);
  const box = { min: [0, 0, 0], max: size };
  const faces = hasFaces && !isPeriodic ? sim.addFaces(box, { material }) : {};
  const place = (at) =>
    [at % 4, (at >> 2) % 4, at >> 4].map(
      (cell, axis) => (cell + 0.5 + 0.02 * Math.sin(at * (axis + 1))) * Math.min(0.005, size[axis] / 4),
    );
  if (!/addSpheres|addGrains/.test(code))
    sim.addSpheres(
      Array.from({ length: 96 }, (_, at) => ({ position: place(at), radius })),
      { material },
    );
  if (/Simulation\.load/.test(code)) await sim.save('sample.scree');
  const table = api.csvSeries('out/table.csv', (measured) => ({
    ...measured,
    heatTime: 1,
    middle: 400,
    end: 300,
  }));
  await sim.record(table);
  const far = api.region.box({ min: [1, 1, 1], max: [1.2, 1.2, 1.2] });
  const materials = ['material', 'sand', 'steel', 'glass', 'platen', 'granite', 'wire'].map((name) => [
    name,
    material,
  ]);
  return {
    ...Object.fromEntries(materials),
    ...{
      sim,
      law,
      box,
      table,
      cement,
      elastic,
      properties,
      lid: faces['z+'],
      base: faces['z-'],
      drum: faces['z-'],
    },
    ...{ bin: far, chute: far, domain: api.region.box({ min: [-2, -2, -2], max: [2, 2, 2] }) },
    grading: api.sizes.uniform({ minRadius: 5e-4, maxRadius: 7e-4 }),
  };
}

function writeInputs(project) {
  const copies = {
    'drum.stl': 'examples/hopper.stl',
    'fractures.stl': 'examples/hopper.stl',
    'mix.data': 'test/fixtures/packings/lammps.data',
    'cases/pipe': 'test/fixtures/meshes/foam-ascii',
    cavity: 'examples/openfoam-cavity',
    'scree_client.py': 'couplers/external/scree_client.py',
  };
  for (const [name, source] of Object.entries(copies))
    cpSync(join(root, source), project.path(name), { recursive: true });
  const spheres = '0 0 0.5 0.01\n0.05 0 0.5 0.01\n';
  project.write({
    ...{ 'bed.txt': spheres, 'silo.txt': spheres, 'bed.csv': spheres.replaceAll(' ', ',') },
    'sieve.csv': 'Size [mm];Passing [%]\n1;0\n2;100\n',
    'quake.csv': 'time,vx\n0,0\n1,0.1\n',
    'mix.data':
      'mix\n\n3 atoms\n3 atom types\n0 1 xlo xhi\n0 1 ylo yhi\n0 1 zlo zhi\n\nAtoms # sphere\n\n1 1 0.01 2500 0.1 0.1 0.1\n2 2 0.01 2500 0.2 0.1 0.1\n3 3 0.01 2500 0.3 0.1 0.1\n',
    'hopper.msh':
      '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n2 1 "cone"\n2 2 "outlet"\n$EndPhysicalNames\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n$EndNodes\n$Elements\n2\n1 2 2 1 1 1 2 3\n2 2 2 2 2 1 2 4\n$EndElements\n',
    'glue.hpp': blocksOf('docs/own-laws.md', 'cpp')[0],
    'plate.py': `import sys\nsys.argv[1:] = [0.04, 0.002, 2e8, 0.3, 1e-4, 2]\n${textOf('examples/elastic-plate.py')}`,
    'biaxial.py': [
      'from esys.escript import whereZero\nfrom esys.finley import Rectangle\nfrom scree_escript import multiscale\ndomain = Rectangle(1, 1)',
      'top = whereZero(domain.getX()[1] - 1)\nheld, movement, traction = (1 + 0 * top) * [1, 1], top * [0, -1e-5], None',
      blocksOf('docs/fem.md', 'python')[0].replace('30', '2'),
    ].join('\n'),
  });
}

describe('The manual', function () {
  this.timeout(300_000);
  const { prototype } = api.Simulation;
  const [run, start, made] = [prototype.run, process.cwd(), new Set()];
  let project;
  before(() => {
    writeInputs((project = new Project()));
    process.chdir(project.folder);
    prototype.run = function () {
      made.add(this);
      return run.call(this, { steps: 3 });
    };
  });
  afterEach(() => Promise.all([...made].map((sim) => (made.delete(sim), sim.close()))));
  after(() => {
    prototype.run = run;
    process.chdir(start);
    project.remove();
  });

  for (const page of pages) {
    for (const [index, block] of blocksOf(page, 'ts').entries()) {
      it(`runs block ${index + 1} of ${page}`, async () => {
        const short = block.replace(/count: (10_000|1000)\b/, 'count: 200');
        const body = transformSync(short, {
          loader: 'ts',
          tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
        }).code.replace(/^import (\{[^}]*\}) from ("[^"]*");/gm, (_, names, library) => {
          for (const name of names.match(/\w+/g))
            assert.ok(name in libraries[JSON.parse(library)], `${library} has no ${name}`);
          return '';
        });
        const scope = { ...api, ...(await surroundings(block)), console: { log: () => undefined } };
        made.add(scope.sim);
        await new (async () => {}).constructor('scope', `with (scope) { ${body} }`)(scope);
      });
    }
  }

  it('has no link that leads nowhere', () => {
    const anchorsOf = (page) =>
      [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = pages.flatMap((page) =>
      [
        ...textOf(page)
          .replace(/```[^]*?```/g, '')
          .matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g),
      ].flatMap(([link, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor))
          ? []
          : `${page}: ${link}`;
      }),
    );
    assert.deepEqual(broken, []);
  });
});
