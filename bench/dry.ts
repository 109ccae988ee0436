// The workloads of dry-cases.ts, each beside the peers that can run it.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { besideThis, isInstalled, medianSpeed, readResult, type Code, type Timing } from './codes.js';
import { dryNames, makeCase, type DryName } from './dry-cases.js';
import { describeTraffic } from './limits.js';
import type { Options } from './options.js';
import { startTable } from './table.js';

const peers: Record<DryName, Code[]> = {
  drum: ['liggghts', 'yade'],
  graded: ['lammps'],
  gas: ['lammps', 'liggghts'],
  triaxial: ['lammps', 'yade'],
};

function time(code: Code, path: string, cores: number): Timing {
  const words =
    code === 'scree'
      ? [besideThis('../bin/scree.js'), 'run', besideThis('dry-scree.ts')]
      : ['-B', besideThis('dry-peers.py'), code];
  return readResult(code === 'scree' ? process.execPath : 'python3', [
    ...words,
    path,
    String(cores),
  ]) as Timing;
}

export async function compareDry({ only, steps, repeats, cores: coreCounts, dosta }: Options): Promise<void> {
  if (!dosta) console.log('\nThe drum is left out, until you give --dosta.');
  const printRow = startTable('More dry workloads', [
    'Workload',
    'Cores',
    'Code',
    'M sphere-steps/s',
    'scree over it',
    'Translational energy (J)',
    'Traffic for each sphere',
  ]);
  const folder = mkdtempSync(join(tmpdir(), 'scree-bench-'));
  try {
    for (const name of dryNames.filter((each) => each !== 'drum' || dosta)) {
      const path = join(folder, 'case.json');
      writeFileSync(path, JSON.stringify(await makeCase(name, steps, dosta)));
      const codes: Code[] = [
        'scree',
        ...peers[name].filter((code) => only.includes(code) && isInstalled(code)),
      ];
      for (const cores of coreCounts) {
        const timings = codes.map((): Timing[] => []);
        for (let round = 0; round < repeats; round++)
          for (const [index, code] of codes.entries())
            if (code !== 'yade' || round === 0) timings[index].push(time(code, path, cores));
        const speeds = timings.map(medianSpeed);
        for (const [index, code] of codes.entries())
          printRow(
            name,
            cores,
            code,
            (speeds[index] / 1e6).toFixed(2),
            (speeds[0] / speeds[index]).toFixed(1),
            timings[index][0].kineticEnergy.toPrecision(3),
            describeTraffic(timings[index], cores),
          );
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
