// Copies a user's case, checks it, and makes it ready for the solver. The case itself is only read.

import { existsSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import {
  appendFile,
  chmod,
  cp,
  mkdir,
  mkdtemp,
  readFile,
  readdir,
  rm,
  symlink,
  writeFile,
} from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { findMesh } from '../../src/io/meshes/openfoam/case-folder.js';
import { readPolyMeshPoints } from '../../src/io/meshes/openfoam/poly-mesh.js';
import { show, type Vector } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { joined } from '../../src/scene/joined.js';
import * as added from './dictionaries.js';
import { header, readField } from './field-files.js';
import { entryOf, isPlain, requireProgram, runTool } from './tools.js';

export const solvers = ['pimpleFoam', 'pisoFoam'] as const;

export interface Request {
  case: string;
  folder?: string;
  solver?: (typeof solvers)[number];
  processes: number;
  timeStep?: number;
  needs: added.Needs;
}

export interface WorkingCopy {
  folder: string;
  /** Another way to it, for OpenFOAM, which refuses a path with a space or a quote. */
  plainPath: string;
  solver: string;
  /** s, and m2/s */
  timeStep: number;
  kinematicViscosity: number;
  /** The folder of each of the solver's ranks, with the number of its cells. */
  parts: { folder: string; cells: number }[];
  centres: Float64Array;
  volumes: Float64Array;
  min: Vector;
  max: Vector;
  /** Does nothing to a folder that the script has named. */
  remove(): void;
}

const marker = '.scree-copy';

function refuse(reason: string): never {
  throw new ScreeError(`openFoam: ${reason}`);
}

async function addTo(path: string, text: string, isFirst = false): Promise<void> {
  if (existsSync(`${path}.gz`)) await writeFile(path, gunzipSync(await readFile(`${path}.gz`)));
  await rm(`${path}.gz`, { force: true });
  if (!existsSync(path)) return writeFile(path, header('dictionary', 'scree') + text);
  if (!isFirst) return appendFile(path, text);
  await writeFile(
    path,
    (await readFile(path, 'latin1')).replace(/FoamFile\s*\{[^}]*\}/, (head) => head + text),
    'latin1',
  );
}

async function copyCase(from: string, to: string): Promise<void> {
  const start = ['0', '0.orig'].find((name) => existsSync(join(from, name)));
  const missing =
    ['system', 'constant'].find((name) => !existsSync(join(from, name))) ?? (start ? undefined : '0');
  if (missing) refuse(`${from} has no folder ${missing}. Give the folder of an OpenFOAM case.`);
  // Its other files may be included by those.
  const isInput = (name: string): boolean =>
    !/^(processor\d+|postProcessing|VTK|log\b.*|[\d.e+-]+)$/.test(name);
  for (const name of (await readdir(from)).filter(isInput))
    await cp(join(from, name), join(to, name), { recursive: true, dereference: true });
  await cp(join(from, start ?? '0'), join(to, '0'), { recursive: true, dereference: true });
  for (const name of await readdir(to, { recursive: true })) await chmod(join(to, name), 0o755);
}

async function readSettings(
  folder: string,
  request: Request,
): Promise<Pick<WorkingCopy, 'solver' | 'timeStep' | 'kinematicViscosity'>> {
  const [application, step, model, viscosity] = await Promise.all([
    entryOf(folder, 'system/controlDict', 'application'),
    entryOf(folder, 'system/controlDict', 'deltaT'),
    entryOf(folder, 'constant/transportProperties', 'transportModel'),
    entryOf(folder, 'constant/transportProperties', 'nu'),
  ]);
  const solver = request.solver ?? application;
  if (!solvers.some((each) => each === solver))
    refuse(
      `the application of ${request.case} is ${show(application)}, and scree couples with ${solvers.join(' and ')}. Set the case up for one.`,
    );
  const [timeStep, kinematicViscosity] = [
    request.timeStep ?? Number(step),
    Number(viscosity?.split(/[\s\]]+/).at(-1)),
  ];
  if (model !== 'Newtonian' || !(kinematicViscosity > 0))
    refuse(
      `constant/transportProperties has the transportModel ${show(model)} and nu ${show(viscosity)}; the drag needs Newtonian and a nu above 0.`,
    );
  // OpenFOAM would lengthen the names of its times, which scree must foresee.
  if (!(timeStep > 0) || Number(timeStep.toPrecision(4)) !== timeStep)
    refuse(
      `the time step is ${request.timeStep ?? show(step)}; it must be above 0, and have at most four digits.`,
    );
  return { solver: solver ?? '', timeStep, kinematicViscosity };
}

async function decompose(folder: string, processes: number, sides: number[]): Promise<void> {
  const dictionary = 'system/decomposeParDict';
  if (Number(await entryOf(folder, dictionary, 'numberOfSubdomains')) !== processes) {
    const slabs = [0, 1, 2].map((axis) => (axis === sides.indexOf(Math.max(...sides)) ? processes : 1));
    const text = `numberOfSubdomains ${processes}; method simple; simpleCoeffs { n (${slabs.join(' ')}); delta 0.001; }\n`;
    await writeFile(join(folder, dictionary), header('dictionary', 'decomposeParDict') + text);
  }
  await runTool(folder, 'decomposePar', '-force');
}

async function prepare(
  folder: string,
  request: Request,
): Promise<Omit<WorkingCopy, 'folder' | 'plainPath' | 'parts' | 'remove'> & { counts: number[] }> {
  const { processes, needs } = request;
  await copyCase(request.case, folder);
  const settings = await readSettings(folder, request);
  for (const program of [settings.solver, ...(processes > 1 ? ['mpirun'] : [])]) requireProgram(program);
  const within = (name: string): string => join(folder, name);
  if (
    existsSync(within('constant/dynamicMeshDict')) &&
    (await entryOf(folder, 'constant/dynamicMeshDict', 'dynamicFvMesh')) !== 'staticFvMesh'
  )
    refuse(
      'the case has a mesh that moves, and the spheres are mapped to one that stays. Remove constant/dynamicMeshDict.',
    );
  if (needs.diffusivity !== undefined && !['0/T', '0/T.gz'].some((name) => existsSync(within(name))))
    refuse('the option heat needs the field 0/T in the case, with its boundary conditions. Add it.');
  await addTo(within('system/controlDict'), added.controls(settings.timeStep));
  if (typeof (await findMesh(folder)) === 'string') await runTool(folder, 'blockMesh');
  await writeFile(within('system/screeZone'), header('dictionary', 'screeZone') + added.zoneOfAllCells);
  await runTool(folder, 'topoSet', '-dict', 'system/screeZone');
  const fields = needs.diffusivity === undefined ? '(U p)' : '(U p T)';
  await writeFile(within('system/screeSurvey'), header('dictionary', 'screeSurvey') + added.survey(fields));
  await runTool(folder, 'postProcess', '-dict', 'system/screeSurvey', '-fields', fields, '-time', '0');

  const paths = await findMesh(folder);
  const points =
    typeof paths === 'string'
      ? refuse('blockMesh has made no mesh.')
      : await readPolyMeshPoints(paths.points);
  const [min, max] = [Math.min, Math.max].map(
    (choose) =>
      [0, 1, 2].map((axis) =>
        points.reduce((found, part, at) => (at % 3 === axis ? choose(found, part) : found), points[axis]),
      ) as Vector,
  );
  if (processes > 1)
    await decompose(
      folder,
      processes,
      max.map((high, axis) => high - min[axis]),
    );
  const own = partsOf(folder, processes).map((part) => {
    const centres = readField(join(part, '0/C'));
    return [centres, readField(join(part, '0/V'), centres.length / 3)];
  });

  await addTo(within('system/controlDict'), added.functions(needs));
  await addTo(within('system/fvSchemes'), added.schemes);
  await addTo(
    within('system/fvSolution'),
    added.predictor(settings.solver === 'pisoFoam' ? 'PISO' : 'PIMPLE'),
  );
  if (needs.diffusivity !== undefined) {
    await addTo(within('system/fvSchemes'), added.heatSchemes, true);
    await addTo(within('system/fvSolution'), added.heatSolver, true);
  }
  await addTo(
    within(
      existsSync(within('system/fvOptions')) && !existsSync(within('constant/fvOptions'))
        ? 'system/fvOptions'
        : 'constant/fvOptions',
    ),
    added.sources,
  );
  const [centres, volumes] = [0, 1].map((field) =>
    joined(
      Float64Array,
      own.map((part) => part[field]),
    ),
  );
  return { ...settings, centres, volumes, min, max, counts: own.map(([, { length }]) => length) };
}

function partsOf(folder: string, processes: number): string[] {
  return processes > 1
    ? Array.from({ length: processes }, (_, rank) => join(folder, `processor${rank}`))
    : [folder];
}

export async function makeWorkingCopy(request: Request): Promise<WorkingCopy> {
  requireProgram('foamDictionary');
  const named = request.folder === undefined ? undefined : resolve(request.folder);
  if (named && existsSync(request.case) && (named + sep).startsWith(realpathSync(request.case) + sep))
    refuse(`the folder ${named} is within the case, which scree leaves as it is. Name one outside it.`);
  if (named && existsSync(named) && readdirSync(named).length > 0 && !existsSync(join(named, marker)))
    refuse(`the folder ${named} has files that scree did not put there. Name a new one.`);
  const scratch = await mkdtemp(join(isPlain(realpathSync(tmpdir())) ? tmpdir() : '/tmp', 'scree-openfoam-'));
  const fresh = join(scratch, 'case');
  const remove = (): void => {
    process.off('exit', remove);
    rmSync(scratch, { recursive: true, force: true, maxRetries: 2 });
  };
  process.on('exit', remove);
  try {
    const { counts, ...prepared } = await prepare(fresh, request);
    if (named) {
      // The solver's own output of an earlier attempt stays, until it starts and knows from when.
      await mkdir(named, { recursive: true });
      await Promise.all([marker, 'case.foam'].map((name) => writeFile(join(named, name), '')));
      for (const name of ['0', 'constant', 'system'])
        await rm(join(named, name), { recursive: true, force: true });
      await cp(fresh, named, { recursive: true });
      await rm(fresh, { recursive: true });
      await symlink(named, fresh);
    }
    const folder = named ?? fresh;
    return {
      ...prepared,
      folder,
      plainPath: fresh,
      parts: partsOf(folder, request.processes).map((part, rank) => ({ folder: part, cells: counts[rank] })),
      remove,
    };
  } catch (error) {
    remove();
    throw error;
  }
}
