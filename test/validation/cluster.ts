// Ranks on machines with their own addresses, a cut link, and a real Slurm.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { bin, root } from '../cli/project.js';
import { RanksProject, endless, pile, until } from '../parallel/processes.js';
import { Hosts } from './hosts.js';
import { withSlurm } from './slurm.js';

const faultTimeout = 5;
const jobSize = ['--nodes=1', '--ntasks-per-node=3', '--cpus-per-task=1', '--time=10'];

const finite = `${pile}
const sim = make();
await sim.run({ steps: 2000 });
console.log(await sim.stateHash());
`;

const long = `${pile}
const sim = make();
sim.every({ steps: 500 }, () => console.log('step', sim.step));
await sim.run({ steps: 6000 });
console.log('hash', await sim.stateHash());
`;

/** One rank on each host. Since mpirun starts them all here, each is told that it is alone on its machine. */
function launch(project, hosts, script, flags = [], variables = {}) {
  const onHost = 'OMPI_COMM_WORLD_LOCAL_SIZE=1 exec "$0" "$OMPI_COMM_WORLD_RANK" "$@"';
  const options = ['--allow-run-as-root', '--oversubscribe', '--bind-to', 'none', '-n', String(hosts.count)];
  const scree = [process.execPath, bin, 'run', script, ...flags];
  return project.start('mpirun', [...options, 'sh', '-c', onHost, hosts.enter, ...scree], variables);
}

async function compareHashes(project, hosts, hash) {
  const meetings = {
    'in the default file, by host name': [],
    'at an address, on a named interface': [
      '--meet',
      `tcp://${hosts.address(0)}:7450`,
      '--interface',
      'eth0',
    ],
  };
  for (const [name, flags] of Object.entries(meetings)) {
    const before = hosts.bytesSent(1);
    const key = { SCREE_KEY: randomBytes(32).toString('hex') };
    const { code, stdout, stderr } = await launch(project, hosts, 'finite.mjs', flags, key).ended;
    assert.deepEqual([code, stdout], [0, hash], stderr);
    const megabytes = (hosts.bytesSent(1) - before) / 1e6;
    assert.ok(megabytes > 1, 'the ranks did not use the network');
    await project.leavesNothing();
    console.log(
      `${hosts.count} hosts that meet ${name}: the same hash; node1 sent ${megabytes.toFixed(1)} MB.`,
    );
  }
}

/** `cut(true)` makes the fault, after which one of `suspects` must be named. */
async function cutLink(project, hosts, name, cut, suspects) {
  const { output, ended } = launch(project, hosts, 'endless.mjs', ['--fault-timeout', String(faultTimeout)]);
  await until(() => output.stdout !== '', 60, 'the run starts');
  const pids = Array.from({ length: hosts.count }, (_, rank) => project.pidOfMpiRank(rank));
  const started = performance.now();
  cut(true);
  await until(() => !project.processes().some((pid) => pids.includes(pid)), faultTimeout, 'all ranks end');
  const seconds = (performance.now() - started) / 1000;
  const { code, stderr } = await ended;
  cut(false);
  assert.notEqual(code, 0);
  assert.ok(
    suspects.some((rank) =>
      stderr.includes(`error: Rank ${rank} (host node${rank}, pid ${pids[rank]}) is lost`),
    ),
    stderr,
  );
  await project.leavesNothing();
  console.log(
    `${name}: every rank ended within ${seconds.toFixed(1)} s (limit ${faultTimeout} s), and the lost one was named.`,
  );
}

async function submitJobs(project, run, hash) {
  mkdirSync(project.path('node_modules/.bin'), { recursive: true });
  symlinkSync(bin, project.path('node_modules/.bin/scree'));
  const submit = async (...job) => {
    const { code, stderr } = await run(
      'sbatch',
      '--wait',
      ...jobSize,
      '--output=job.out',
      '--error=job.err',
      ...job,
    );
    assert.equal(code, 0, stderr || readFileSync(project.path('job.err'), 'utf8'));
    assert.deepEqual(project.litter(), []);
    return readFileSync(project.path('job.out'), 'utf8');
  };
  // The script also prints how many ranks there are.
  assert.equal(await submit(join(root, 'examples/cluster.sbatch'), 'counted.mjs'), `${hash}3\n`);
  console.log('Slurm, examples/cluster.sbatch on 3 tasks: the same hash.');
  assert.equal(await submit('--wrap=node_modules/.bin/scree run counted.mjs'), `${hash}1\n`);
  console.log('Slurm, a batch script without srun: one rank, and the same hash.');
}

/** As at a time limit, Slurm signals the tasks of srun. */
async function stopAndResume(project, run) {
  const job = ['--output=long.out', join(root, 'examples/cluster.sbatch'), 'long.mjs'];
  const printed = () =>
    existsSync(project.path('long.out')) ? readFileSync(project.path('long.out'), 'utf8') : '';
  const first = run('sbatch', '--wait', ...jobSize, ...job);
  await until(() => printed().includes('step 500'), 60, 'the job starts');
  await run('scancel', '--signal=TERM', '--name=scree');
  assert.notEqual((await first).code, 0, printed());
  assert.doesNotMatch(printed(), /is lost|hash/);
  assert.equal((await run('sbatch', '--wait', ...jobSize, ...job)).code, 0, printed());
  assert.doesNotMatch(printed(), /step 500\n/);
  const hash = /hash \w+/.exec((await project.scree('run', 'long.mjs')).stdout)[0];
  assert.ok(printed().includes(hash), printed());
  console.log('Slurm, SIGTERM and the same job again: it resumes, to the hash of one rank.');
}

export async function cluster() {
  assert.equal(process.getuid(), 0, 'This case makes network namespaces, so it must run as root.');
  execFileSync(process.execPath, [join(root, 'scripts/setup.js'), 'cluster'], { stdio: 'inherit' });
  const project = new RanksProject();
  // Slurm's settings take no spaces in paths, and munged wants a socket that all users can reach.
  const folder = mkdtempSync('/tmp/scree-cluster-');
  chmodSync(folder, 0o755);
  const hosts = new Hosts(folder, 4);
  process.once('SIGINT', () => process.exit(130));
  process.on('exit', () => {
    project.remove();
    hosts.remove();
    rmSync(folder, { recursive: true, force: true });
  });
  hosts.make();
  project.write({
    'finite.mjs': finite,
    'endless.mjs': endless,
    'long.mjs': long,
    'counted.mjs': `${finite} console.log((await sim.timing()).length);`,
  });

  const { code, stdout: hash, stderr } = await project.scree('run', 'finite.mjs');
  assert.equal(code, 0, stderr);
  console.log(`One rank: the hash is ${hash.trim()}.`);
  await compareHashes(project, hosts, hash);
  await cutLink(project, hosts, 'node2 unplugged', (isCut) => hosts.plug(2, !isCut), [2]);
  // They exchange ghosts, but are not neighbours in the tree.
  await cutLink(
    project,
    hosts,
    'Only node2 and node3 cut apart',
    (isCut) => hosts.block(2, 3, isCut),
    [2, 3],
  );
  await withSlurm(project, hosts, folder, async (run) => {
    await submitJobs(project, run, hash);
    await stopAndResume(project, run);
  });
}
