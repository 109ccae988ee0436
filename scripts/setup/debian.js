import { SetupError, announce, run, runOrFail } from './commands.js';

const header = (name) =>
  `printf '#if !__has_include(<${name}>)\\n#error\\n#endif\\n' | \${CXX:-g++} -x c++ -E -isystem /usr/include/suitesparse -`;

/** For each Debian package, a shell command that succeeds when its job is covered, by whatever means. */
const probes = {
  'g++': 'set -- ${CXX:-g++}; command -v "$1"',
  make: 'command -v "${MAKE:-make}"',
  python3: 'command -v "${PYTHON:-python3}"',
  git: 'command -v git',
  chromium: 'command -v chromium || command -v chromium-browser || command -v google-chrome',
  ffmpeg: 'command -v ffmpeg',
  openssl: 'command -v openssl',
  'python3-vtk9': '/usr/bin/python3 -c "import vtkmodules"',
  'openmpi-bin': 'mpirun --version | grep -q "Open MPI"',
  'python3-escript': 'command -v run-escript3 || command -v run-escript',
  openfoam: 'command -v blockMesh',
  'python3-zmq': '/usr/bin/python3 -c "import zmq"',
  'python3-msgpack': '/usr/bin/python3 -c "import msgpack"',
  'libcgal-dev': header('CGAL/Regular_triangulation_3.h'),
  'libsuitesparse-dev': header('cholmod.h'),
  'libopenblas-dev': '! command -v dpkg-query || dpkg-query -s libopenblas-dev | grep -q "ok installed"',
  iproute2: 'command -v ip',
  'slurm-wlm': 'command -v slurmctld && command -v slurmd && command -v srun',
  munge: 'command -v munged',
  yade: 'command -v yade && test -d /usr/share/doc/yade/examples',
  lammps: 'command -v lmp',
  liggghts: 'command -v liggghts',
  'clang-format': 'command -v clang-format',
  'clang-tidy': 'command -v clang-tidy',
  'libomp-dev': '! command -v dpkg-query || dpkg-query -s libomp-dev | grep -q "ok installed"',
};

async function succeeds(shellCommand) {
  return (await run('/bin/sh', ['-c', shellCommand])).succeeded;
}

/** Installs those of `names` that are missing, or fails with the command that the user must run. */
export async function installDebianPackages(names) {
  const present = await Promise.all(names.map((name) => succeeds(probes[name])));
  const missing = names.filter((_, index) => !present[index]);
  if (missing.length === 0) return;

  const isRoot = process.getuid?.() === 0;
  if (!(await succeeds('command -v apt-get')) || !(isRoot || (await succeeds('sudo -n true')))) {
    throw new SetupError(
      `missing ${missing.join(', ')}. On Debian or Ubuntu, run this and try again:\n\n` +
        `  sudo apt-get install ${missing.join(' ')}\n`,
    );
  }

  announce(`installing Debian packages: ${missing.join(' ')}`);
  const [command, ...aptGet] = [
    ...(isRoot ? [] : ['sudo', '-n']),
    ...['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-q', '-o', 'DPkg::Lock::Timeout=300'],
  ];
  // One broken source fails the update, though the others may hold all that is needed.
  await run(command, [...aptGet, 'update']);
  await runOrFail(command, [...aptGet, 'install', '--yes', '--no-install-recommends', ...missing]);
}
