import { Command, Option } from 'commander';
import { version } from '../engine/version.js';
import type { BatchFlags } from './batch.js';
import type { CalibrateFlags } from './calibrate.js';
import { checkpointFlags, parseDuration } from './checkpoints.js';
import { reportErrors, reportWarnings } from './faults.js';
import { collectSetting, numberThat, parseCount } from './flags.js';
import type { RenderFlags } from './render.js';
import type { RunFlags } from './run.js';
import type { ViewFlags } from './view.js';

const program: Command = new Command('scree')
  .description('Discrete element simulation of granular matter')
  .version(version);

/** For a command that runs no script in this process. */
function tool(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .hook('preAction', () => {
      reportErrors('');
      reportWarnings();
    });
}

const parsePort = numberThat(
  (port) => Number.isInteger(port) && port >= 0 && port < 65536,
  'from 0 to 65535',
);
const portFlag = new Option(
  '--port <number>',
  "the viewer's port on the loopback (default: a free one)",
).argParser(parsePort);
const thinningFlag = new Option(
  '--most-grains <count>',
  'show a random share of a larger scene (default: 200000)',
).argParser(parseCount);
const setFlag = new Option(
  '--set <name=value>',
  "set one of the script's parameters; may be repeated",
).argParser(collectSetting);

function withScriptFlags(command: Command): Command {
  return command
    .argument('[arguments...]', 'passed to the script; put -- before them')
    .addOption(setFlag)
    .option('--threads <count>', 'threads for each rank (default: its share of the cores)', parseCount)
    .option('--ranks <count>', 'processes on this machine for each simulation (default: 1)', parseCount)
    .option(
      '--fault-timeout <seconds>',
      'a lost rank ends the run within this time (default: 30)',
      numberThat((seconds) => seconds >= 2 && seconds <= 1e6, 'from 2 to 1000000'),
    )
    .option('--meet <place>', 'under mpirun or srun: the file, or tcp://HOST:PORT, where ranks meet')
    .option('--interface <name>', 'under mpirun or srun: the network interface between ranks')
    .option('--view', 'show the run in a browser')
    .addOption(new Option('--paused', 'view it, and wait before the first step').implies({ view: true }))
    .addOption(portFlag)
    .addOption(thinningFlag);
}

function withJobFlags(command: Command): Command {
  return command
    .argument('<script>', 'the file to run for each job')
    .option('--out <folder>', 'for jobs and results (default: named after the table)')
    .option('--cores <count>', 'for all jobs together (default: all)', parseCount)
    .option('--threads <count>', 'for each rank of a job', parseCount, 1)
    .option('--ranks <count>', 'for each job', parseCount, 1)
    .option(
      '--checkpoint-every <time>',
      'let a stopped job go on from a checkpoint',
      (text) => (parseDuration(text), text),
    )
    .addOption(new Option('--decimal-mark <mark>', 'of the table, where it is in doubt').choices(['.', ',']))
    .option('--again', 'run the jobs that are done, too')
    .addOption(new Option('--keep', 'keep those although the script has changed').conflicts('again'));
}

const runCommand: Command = withScriptFlags(
  program.command('run').argument('<script>', 'the file to run, as an ES module'),
)
  .description('run a TypeScript or JavaScript script')
  .usage('<script> [options] [-- script arguments]')
  .option('--timing', 'print the time by phase and rank when a simulation is closed')
  .showHelpAfterError('Usage: scree run <script> [--threads <count>] [-- script arguments]')
  .action(async (script: string, given: string[], flags: RunFlags) =>
    (await import('./run.js')).run(script, given, flags),
  );

for (const flag of checkpointFlags) runCommand.addOption(flag);

withScriptFlags(program.command('shell').argument('[script]', 'a file to run first'))
  .description('give a prompt on a live simulation')
  .action(async (script: string | undefined, given: string[], flags: RunFlags) =>
    (await import('./shell.js')).shell(script, given, flags),
  );

const savedPath = ['<path>', 'a .pvd series, a VTK file of scree, or a checkpoint'] as const;

tool('view', 'show saved output or a checkpoint in a browser')
  .argument(...savedPath)
  .addOption(portFlag)
  .addOption(thinningFlag)
  .action(async (path: string, flags: ViewFlags) => (await import('./view.js')).viewSaved(path, flags));

tool('render', 'draw saved output as PNG frames and a video, with no display')
  .argument(...savedPath)
  .option('--out <folder>', 'for the frames (default: beside the path)')
  .option('--video <file>', 'also make this .mp4, .webm or .gif, with ffmpeg')
  .option(
    '--rate <count>',
    'frames a second of the video',
    numberThat((rate) => rate >= 0.1 && rate <= 240, 'from 0.1 to 240'),
    24,
  )
  .option('--frames <first:last:stride>', 'counted from 0, or "last" (default: all)')
  .option('--size <widthxheight>', 'in pixels', '1280x720')
  .option('--colour <field>', 'such as radius, velocity.z or none (default: velocity)')
  .option('--range <low:high>', 'of the colours (default: that of all frames)')
  .option(
    '--show <layers>',
    'of grains, walls, chains, structures and cracks',
    'grains,walls,structures,cracks',
  )
  .option('--clip <side:share>', 'hide a side of a plane, such as y- or y-:0.3')
  .option('--slice <field:axis:share>', 'of the fluid, such as pressure:y')
  .option('--from <x,y,z>', 'the direction of the camera from the scene', '0.6,-1,0.5')
  .option(
    '--zoom <factor>',
    'above 1 is closer',
    numberThat((zoom) => zoom >= 0.2 && zoom <= 1000, 'from 0.2 to 1000'),
    1,
  )
  .addOption(thinningFlag)
  .action(async (path: string, flags: RenderFlags) => (await import('./render.js')).renderSaved(path, flags));

withJobFlags(
  tool('batch', 'run a script once for each row of a table').argument(
    '<table>',
    'parameters, as CSV or in columns',
  ),
)
  .option('--slurm', 'write a Slurm job array, and run nothing')
  .addOption(
    new Option('--job <number>', 'run only this job, counted from 1')
      .argParser(parseCount)
      .conflicts('slurm'),
  )
  .addOption(
    new Option('--summary', 'only write the summary and the plots').conflicts(['slurm', 'job', 'again']),
  )
  .action(async (table: string, script: string, flags: BatchFlags) =>
    (await import('./batch.js')).batch(table, script, flags),
  );

withJobFlags(
  tool('calibrate', "find the parameters with which a script's curves fit measured ones").argument(
    '<table>',
    'the measured curves',
  ),
)
  .requiredOption('--vary <name=low:high[:log]>', 'a parameter to find; may be repeated', collectSetting)
  .addOption(setFlag)
  .option('--samples <count>', 'jobs in a round (default: 10 for each parameter)', parseCount)
  .option('--rounds <count>', 'of jobs', parseCount, 6)
  .option(
    '--noise <share>',
    "of the measurement (default: the best run's error)",
    numberThat((share) => share > 0 && share < 1, 'between 0 and 1'),
  )
  .option('--output <file>', "the script's CSV file (default: that which has the table's columns)")
  .option(
    '--seed <number>',
    'of the sampling',
    numberThat((seed) => seed >>> 0 === seed, 'a whole number from 0 to 4294967295'),
    0,
  )
  .action(async (table: string, script: string, flags: CalibrateFlags) =>
    (await import('./calibrate.js')).calibrateScript(table, script, flags),
  );

tool('init', 'start a project from an example')
  .argument('[folder]', 'for the project', '.')
  .option('--example <name>', 'the one to start from', 'hopper')
  .option('--list', 'list the examples')
  .action(async (folder: string, flags: { example: string; list?: boolean }) =>
    (await import('./init.js')).init(folder, flags),
  );

tool('info', 'verify and describe a checkpoint')
  .argument('<checkpoint>', 'the file')
  .option('--json', 'for programs')
  .action(async (path: string, flags: { json?: boolean }) => (await import('./info.js')).info(path, flags));

program
  .command('law')
  .description('drive two grains along a path, and print the forces and torques as CSV')
  .argument('<script>', 'a file whose default export is { law, material, radius, path }')
  .action(async (script: string) => (await import('./law.js')).law(script));

program
  .command('doctor')
  .description('show the build, the instruction set in use and what is missing')
  .action(async () => {
    const { doctor } = await import('./doctor.js');
    if (!(await doctor())) process.exitCode = 1;
  });

await program.parseAsync();
