import { Command, InvalidArgumentError } from 'commander';
import { version } from '../engine/version.js';
import { checkpointFlags } from './checkpoints.js';
import type { RunFlags } from './run.js';

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number of 1 or more.');
  return Number(text);
}

function parseFaultTimeout(text: string): number {
  const seconds = Number(text);
  if (!(seconds >= 2 && seconds <= 1e6)) throw new InvalidArgumentError('It must be from 2 to 1000000.');
  return seconds;
}

const program: Command = new Command('scree')
  .description('Discrete element simulation of granular matter')
  .version(version);

const runCommand: Command = program
  .command('run')
  .description('run a TypeScript or JavaScript script')
  .usage('<script> [options] [-- script arguments]')
  .argument('<script>', 'the file to run, as an ES module')
  .argument('[arguments...]', 'passed to the script; put -- before them')
  .option('--threads <count>', 'threads for each rank (default: its share of the cores)', parseCount)
  .option('--ranks <count>', 'processes on this machine for each simulation (default: 1)', parseCount)
  .option(
    '--fault-timeout <seconds>',
    'a lost rank ends the run within this time (default: 30)',
    parseFaultTimeout,
  )
  .option('--timing', 'print the time by phase and rank when a simulation is closed')
  .option('--meet <place>', 'under mpirun or srun: the file, or tcp://HOST:PORT, where ranks meet')
  .option('--interface <name>', 'under mpirun or srun: the network interface between ranks')
  .showHelpAfterError('Usage: scree run <script> [--threads <count>] [-- script arguments]')
  .action(async (script: string, scriptArguments: string[], options: RunFlags) => {
    const { run } = await import('./run.js');
    await run(script, scriptArguments, options);
  });

for (const flag of checkpointFlags) runCommand.addOption(flag);

program
  .command('law')
  .description('drive two grains along a path, and print the forces and torques as CSV')
  .argument('<script>', 'a file whose default export is { law, material, radius, path }')
  .action(async (script: string) => {
    const { law } = await import('./law.js');
    await law(script);
  });

program
  .command('doctor')
  .description('show the build, the instruction set in use and what is missing')
  .action(async () => {
    const { doctor } = await import('./doctor.js');
    if (!(await doctor())) process.exitCode = 1;
  });

await program.parseAsync();
