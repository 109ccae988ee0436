// Long runs against published results: npm run validate -- NAME [ARGUMENTS]
import { Command } from 'commander';
import { calibration } from './calibration.js';
import { cfd } from './cfd.js';
import { cluster } from './cluster.js';
import { dosta } from './dosta.js';
import { fem } from './fem.js';
import { laws } from './laws.js';
import { poreFlow } from './pore-flow.js';
import { sameBits, tenMillion, traffic } from './ranks.js';
import { yadeFiles } from './yade-files.js';
import { longFuzz, soak } from './robustness.js';
import { shapes } from './shapes.js';
import { shear } from './shear.js';
import { densePackings } from './packing.js';
import { thermal } from './thermal.js';
import { triaxial } from './triaxial.js';

const program = new Command('npm run validate --');

program
  .command('dosta')
  .description('the drum, the silo and the penetration test of Dosta et al. 2024, on 2 ranks')
  .argument('<data-dir>', "the folder with the benchmark's input files and results")
  .argument('[parts...]', 'of drum, silo and penetration; default: all')
  .action(dosta);

program
  .command('triaxial')
  .description("a periodic triaxial test against Yade's curve and Yade's speed")
  .action(triaxial);
program
  .command('shear')
  .description('simple shear to a strain of 10, through ten remappings of the cell')
  .action(shear);
program
  .command('packing')
  .description('the density of dense packings, and the time for 100,000 spheres')
  .action(densePackings);

program
  .command('pore-flow')
  .description("permeability and drainage against Yade's, and Terzaghi's consolidation")
  .action(poreFlow);

program.command('thermal').description('conduction, a thermal front, and thermal expansion').action(thermal);

program
  .command('cfd')
  .description('fluids on cells, built in and in OpenFOAM')
  .argument('[parts...]', 'of fluid, grains, fluidisation and cavity; default: all')
  .action(cfd);

program
  .command('laws')
  .description('each contact law against its closed form and Yade, and bonded beams and rock')
  .argument('[parts...]', 'of paths, properties, cantilever, rock and ranks; default: all')
  .option('--store', "write Yade's values to the tests' fixtures")
  .action(laws);

program
  .command('shapes')
  .description('rigid grains of every shape, breakage and flexible structures')
  .argument('[parts...]', 'of rigid, impacts, narrow, structures and ranks; default: all')
  .action(shapes);

program
  .command('calibration')
  .description('a known friction and stiffness, found from a triaxial test')
  .action(calibration);

program
  .command('fem')
  .description('samples at integration points, an elastic plate, and uniform boundaries')
  .argument('[parts...]', 'of element, speed, plate and uniform; default: all')
  .action(fem);

program
  .command('ranks')
  .description('one state hash on 1, 2, 3, 4 and 8 ranks, and across a checkpoint')
  .action(sameBits);
program.command('ten-million').description('the memory of ten million spheres on 4 ranks').action(tenMillion);
program
  .command('fuzz')
  .description('damaged files, checkpoints and messages')
  .argument('[times]', 'as many as the quick run has', '10')
  .action(longFuzz);
program.command('soak').description('a million steps with an inlet and an outlet, on 3 ranks').action(soak);
program.command('traffic').description('messages and bytes for each rank, up to 32 ranks').action(traffic);
program.command('yade-files').description("the meshes and packings of Yade's examples").action(yadeFiles);

program
  .command('cluster')
  .description('ranks in network namespaces, a cut link, and a single-node Slurm (as root)')
  .action(cluster);

await program.parseAsync();
