// Brings a clone up to date for one purpose: node scripts/setup.js PURPOSE
// It runs before any npm package is installed, so it is plain JavaScript on Node's own modules.
import { SetupError, runOrFail } from './setup/commands.js';
import { installDebianPackages } from './setup/debian.js';
import { compileTypeScript } from './setup/dist.js';
import { installNpmPackages } from './setup/npm.js';

const buildTools = ['g++', 'make', 'python3'];
const poreLibraries = ['libcgal-dev', 'libsuitesparse-dev', 'libopenblas-dev'];
const solvers = ['openmpi-bin', 'openfoam', 'python3-zmq', 'python3-msgpack', 'python3-escript'];
const testTools = [
  ...buildTools,
  ...poreLibraries,
  'python3-vtk9',
  'git',
  ...solvers,
  'chromium',
  'ffmpeg',
  'openssl',
];
// clang-tidy needs clang's own omp.h.
const lintTools = ['g++', 'clang-format', 'clang-tidy', 'libomp-dev', ...poreLibraries];
const clusterTools = ['openmpi-bin', 'iproute2', 'slurm-wlm', 'munge'];

const purposes = {
  package: { debian: [], dist: true, addon: false },
  run: { debian: buildTools, optional: poreLibraries, dist: true, addon: true },
  test: { debian: testTools, dist: true, addon: true },
  cluster: { debian: clusterTools, dist: false, addon: false },
  format: { debian: ['clang-format'], dist: true, addon: false },
  lint: { debian: lintTools, dist: true, addon: false },
  ci: { debian: [...new Set([...testTools, ...lintTools])], dist: true, addon: true },
};

/** Lets every task end before it reports a failure, so that no installer is left running. */
async function together(...tasks) {
  const failure = (await Promise.allSettled(tasks)).find((result) => result.status === 'rejected');
  if (failure) throw failure.reason;
}

/** Builds from src/, so that it need not wait for dist/. */
function buildAddon() {
  return runOrFail(process.execPath, ['--import', 'tsx', 'scripts/build-addon.ts'], {
    stdio: ['ignore', 2, 2],
  });
}

async function installOptional(names) {
  try {
    await installDebianPackages(names);
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.error(`scree: all but pore flow will work. For that, ${error.message}`);
  }
}

async function setUp(name) {
  if (!Object.hasOwn(purposes, name)) {
    throw new SetupError(`the purpose is ${name}; it must be one of ${Object.keys(purposes).join(', ')}.`);
  }
  const purpose = purposes[name];
  const debian = installDebianPackages(purpose.debian).then(() => installOptional(purpose.optional ?? []));
  const npm = installNpmPackages();
  await together(
    debian,
    npm,
    purpose.dist && npm.then(compileTypeScript),
    purpose.addon && Promise.all([debian, npm]).then(buildAddon),
  );
}

try {
  await setUp(process.argv[2]);
} catch (error) {
  if (!(error instanceof SetupError)) throw error;
  console.error(`Set-up failed: ${error.message}`);
  process.exitCode = 1;
}
