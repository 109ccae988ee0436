// Long runs against published results: npm run validate -- NAME [ARGUMENTS]
import { Command } from 'commander';
import { penetration } from './penetration.js';

const program = new Command('npm run validate --');

program
  .command('penetration')
  .description('a steel ball shot into 25,000 grains (Dosta et al. 2024)')
  .argument('<data-dir>', "the folder with the benchmark's input files and results")
  .action(penetration);

await program.parseAsync();
