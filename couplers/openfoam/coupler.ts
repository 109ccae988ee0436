import * as v from 'valibot';
import type { CouplerHost, CouplerSample } from '../../src/coupling/coupler.js';
import { pathName } from '../../src/io/input-file.js';
import { readMesh } from '../../src/io/read-mesh.js';
import { outputPath } from '../../src/io/recorder.js';
import { check, oneOf, options, positive, text, wholeNumber } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import type { Material } from '../../src/scene/materials.js';
import type { Mesh } from '../../src/scene/mesh.js';
import { CellFluid } from '../cfd/cell-fluid.js';
import { cellsOfMesh } from '../cfd/cells.js';
import { requirePeriods } from '../cfd/lattice.js';
import { needsGradient, type Loads, type Medium } from '../cfd/medium.js';
import {
  forceEntries,
  heatSchema,
  mappingEntries,
  type FluidHeatOptions,
  type ForceOptions,
  type MappingOptions,
} from '../cfd/options.js';
import { scaled } from './field-files.js';
import { Solver, type SavedSolver } from './solver.js';
import { makeWorkingCopy, solvers, type WorkingCopy } from './working-copy.js';

export interface OpenFoamOptions extends ForceOptions, MappingOptions {
  /** The folder of an ordinary case, which is only read. */
  case: string | URL;
  /** kg/m3. The viscosity is the case's `nu` times this. */
  density: number;
  /** 'point' for a dilute suspension; 'dense' corrects the drag for the porosity. Default: 'point'. */
  mode?: 'point' | 'dense';
  /** With it, patches of the mesh become a wall for the spheres. Default: none does. */
  wallMaterial?: Material;
  /** Those patches, by name, group or type. Default: ['wall']. */
  walls?: readonly string[];
  /** Default: the case's `application`. */
  solver?: (typeof solvers)[number];
  /** Of the solver, under mpirun if there are several. Default: 1. */
  processes?: number;
  /** Of the solver, and between two exchanges (s). Default: the case's `deltaT`. */
  timeStep?: number;
  /** Where the copy runs, and its log and own output stay. Default: a temporary folder. */
  folder?: string | URL;
  /** The solver then carries the case's field T. Default: none. */
  heat?: FluidHeatOptions;
}

const schema = options({
  case: v.unknown(),
  density: positive('kg/m3'),
  mode: v.optional(oneOf(['point', 'dense']), 'point'),
  wallMaterial: v.optional(v.unknown()),
  walls: v.optional(v.array(text, 'an array of names'), ['wall']),
  solver: v.optional(oneOf(solvers)),
  processes: v.optional(wholeNumber(1, 10_000), 1),
  timeStep: v.optional(positive('s')),
  folder: v.optional(v.unknown()),
  heat: heatSchema,
  ...forceEntries,
  ...mappingEntries,
});

type Options = v.InferOutput<typeof schema>;

const wallName = 'OpenFOAM walls';

/** A solver that traps no overflow would go on with nonsense, such as 1,000 km/s. */
function isSane(velocity: Float64Array): boolean {
  for (let at = velocity.length; at-- > 0;) if (!(Math.abs(velocity[at]) < 1e6)) return false;
  return true;
}

class OpenFoam extends CellFluid {
  constructor(
    private readonly options: Options,
    private readonly copy: WorkingCopy,
    private readonly walls: Mesh | undefined,
  ) {
    super('openFoam', options);
  }

  override attach(host: CouplerHost<never>): void {
    const { scene } = host.inside;
    const material = this.walls && scene.materials.own('openFoam: wallMaterial', this.options.wallMaterial);
    super.attach(host);
    if (material && !scene.walls.some((wall) => wall?.name === wallName))
      scene.addWall(this.walls, { material, name: wallName });
  }

  override async close(): Promise<void> {
    await super.close();
    this.copy.remove();
  }

  protected async open(sample: CouplerSample<never>, saved: unknown): Promise<Medium> {
    const { options, copy } = this;
    const { density, mode, heat } = options;
    requirePeriods(this.kind, copy, sample);
    const solver = new Solver(copy, saved as SavedSolver | undefined);
    await solver.arrive();
    const inPascals = (name: string): Float64Array => scaled(solver.read(name), density);
    // The solver carries the temperature, and the spheres' heat is added between its steps.
    const warm = (span: number, { transfer, warmth }: Loads): Float64Array | undefined => {
      if (!heat || !transfer || !warmth) return undefined;
      const capacity = (density * heat.heatCapacity) / span;
      const temperature = solver
        .read('T')
        .map((before, cell) => (capacity * before + warmth[cell]) / (capacity + transfer[cell]));
      solver.replace('T', temperature);
      return temperature;
    };
    return {
      cells: cellsOfMesh(copy.centres, copy.volumes, copy.min, copy.max),
      physics: { ...options, model: mode, viscosity: density * copy.kinematicViscosity },
      fixedStep: copy.timeStep,
      initial: () => Promise.resolve({ velocity: solver.read('U') }),
      advance: async (_, span, loads): ReturnType<Medium['advance']> => {
        const solving = await solver.step(scaled(loads.source, 1 / density), scaled(loads.drag, 1 / density));
        const velocity = solver.read('U');
        if (!isSane(velocity)) await solver.fail('has diverged');
        return {
          solving,
          velocity,
          pressureGradient: mode === 'point' ? inPascals('screeGradP') : undefined,
          velocityGradient: needsGradient(options) ? solver.read('screeGradU') : undefined,
          temperature: warm(span, loads),
        };
      },
      describe: async () => {
        await solver.arrive();
        return {
          velocity: solver.read('U'),
          pressure: inPascals('p'),
          ...(heat && { temperature: solver.read('T') }),
        };
      },
      save: () => solver.arrive().then(() => solver.save()),
      close: () => solver.stop(),
    };
  }
}

/** Makes a copy of the case ready. The solver starts with the first step, and ends when the simulation is closed. */
export async function openFoam(input: OpenFoamOptions): Promise<CellFluid> {
  const given = check('openFoam', schema, input);
  const { heat, density, mode, wallMaterial } = given;
  if (input.walls && !wallMaterial)
    throw new ScreeError('openFoam: walls has no effect without wallMaterial. Give that too.');
  const copy = await makeWorkingCopy({
    ...given,
    case: pathName('openFoam: case', given.case),
    folder: given.folder === undefined ? undefined : outputPath('openFoam: folder', given.folder),
    needs: {
      pressureGradient: mode === 'point',
      velocityGradient: needsGradient(given),
      diffusivity: heat && heat.conductivity / (density * heat.heatCapacity),
    },
  });
  try {
    return new OpenFoam(
      given,
      copy,
      wallMaterial ? await readMesh(copy.folder, { parts: given.walls }) : undefined,
    );
  } catch (error) {
    copy.remove();
    throw error;
  }
}
