import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { describeBuild } from '../engine/addon.js';
import { findBuildTools, findProgram, installCommand, missingTools } from '../engine/build-tools.js';
import { ensureAddon } from '../engine/build.js';
import { packageRoot } from '../engine/package-root.js';
import { missingPoreLibraries, porePackages } from '../engine/pore-addon.js';
import { version } from '../engine/version.js';

/** Software that scree works without. */
interface Extra {
  debianPackage: string;
  label?: string;
  use: string;
  isInstalled: () => boolean;
}

const extras: readonly Extra[] = [
  { debianPackage: 'paraview', use: 'shows the output', isInstalled: () => hasProgram('paraview') },
  {
    debianPackage: porePackages.join(' '),
    label: 'CGAL, CHOLMOD',
    use: 'pore flow',
    isInstalled: () => missingPoreLibraries().length === 0,
  },
  { debianPackage: 'chromium', use: 'scree render', isInstalled: () => hasProgram('chromium') },
  { debianPackage: 'ffmpeg', use: 'its videos', isInstalled: () => hasProgram('ffmpeg') },
  { debianPackage: 'python3-escript', use: 'finite elements', isInstalled: () => hasProgram('run-escript3') },
  { debianPackage: 'openfoam', use: 'the OpenFOAM coupler', isInstalled: () => hasProgram('pimpleFoam') },
  { debianPackage: 'python3-vtk9', use: 'reads the output in the tests', isInstalled: hasPythonVtk },
  { debianPackage: 'lammps', use: 'a benchmark peer', isInstalled: () => hasProgram('lmp') },
  { debianPackage: 'liggghts', use: 'a benchmark peer', isInstalled: () => hasProgram('liggghts') },
  { debianPackage: 'yade', use: 'a benchmark peer', isInstalled: () => hasProgram('yade') },
];

/** Compilers state their OpenMP version as the year and month of its specification. */
const openMpVersions: Readonly<Partial<Record<number, string>>> = {
  201307: '4.0',
  201511: '4.5',
  201811: '5.0',
  202011: '5.1',
  202111: '5.2',
  202411: '6.0',
};

/** Prints the state of this installation, building the engine if need be. Returns whether scree can run. */
export async function doctor(): Promise<boolean> {
  print('scree', `${version} in ${packageRoot}`);
  print('Node', `${process.versions.node} on ${process.platform} ${process.arch}`);
  print('Cores', `${availableParallelism()} (${cpus().at(0)?.model.trim() ?? 'unknown processor'})`);
  if (process.env.SCREE_THREADS) print('Threads', `${process.env.SCREE_THREADS} (from SCREE_THREADS)`);
  printBuildTools();
  const canRun = await printEngine();
  printExtras();
  console.log(canRun ? '\nscree is ready to run.' : '\nscree cannot run until its engine builds and loads.');
  return canRun;
}

function print(label: string, text: string): void {
  console.log(`${label.padEnd(17)}${text}`);
}

function printBuildTools(): void {
  const tools = findBuildTools();
  const missing = missingTools(tools);
  const names = (missing.length > 0 ? missing : Object.values(tools)).map((tool) => tool.name).join(', ');
  const command = installCommand(missing.map((tool) => tool.debianPackage));
  print('Build tools', missing.length > 0 ? `missing ${names}: ${command}` : names);
}

async function printEngine(): Promise<boolean> {
  try {
    const path = await ensureAddon();
    const { compiler, openMp, instructionSet, instructionSets } = await describeBuild();
    print('Engine', path);
    print('Compiler', compiler);
    print('OpenMP', openMp === 0 ? 'none, so one thread only' : (openMpVersions[openMp] ?? String(openMp)));
    print('Instruction set', `${instructionSet} (available: ${instructionSets.join(', ')})`);
    return true;
  } catch (error) {
    print('Engine', error instanceof Error ? error.message : String(error));
    return false;
  }
}

function printExtras(): void {
  console.log('\nOptional');
  for (const { debianPackage, label = debianPackage, use, isInstalled } of extras) {
    const state = isInstalled()
      ? `installed (${use})`
      : `missing (${use}): ${installCommand([debianPackage])}`;
    print(`  ${label}`, state);
  }
}

function hasProgram(command: string): boolean {
  return findProgram(command) !== undefined;
}

function hasPythonVtk(): boolean {
  return spawnSync('/usr/bin/python3', ['-c', 'import vtkmodules'], { stdio: 'ignore' }).status === 0;
}
