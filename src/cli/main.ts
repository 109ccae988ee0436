import { Command, InvalidArgumentError } from 'commander';
import { version } from '../engine/version.js';

function parseThreads(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number of 1 or more.');
  return Number(text);
}

const program: Command = new Command('scree')
  .description('Discrete element simulation of granular matter')
  .version(version);

program
  .command('run')
  .description('run a TypeScript or JavaScript script')
  .usage('<script> [options] [-- script arguments]')
  .argument('<script>', 'the file to run, as an ES module')
  .argument('[arguments...]', 'passed to the script; put -- before them')
  .option('--threads <count>', 'threads for each simulation (default: all cores)', parseThreads)
  .showHelpAfterError('Usage: scree run <script> [--threads <count>] [-- script arguments]')
  .action(async (script: string, scriptArguments: string[], options: { threads?: number }) => {
    const { run } = await import('./run.js');
    await run(script, scriptArguments, options.threads);
  });

program
  .command('doctor')
  .description('show the build, the instruction set in use and what is missing')
  .action(async () => {
    const { doctor } = await import('./doctor.js');
    if (!(await doctor())) process.exitCode = 1;
  });

await program.parseAsync();
