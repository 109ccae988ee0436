import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { until } from '../parallel/processes.js';

function configuration(folder, address) {
  return `
ClusterName=scree
SlurmctldHost=node0(${address})
SlurmUser=root
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
PlugStackConfig=${folder}/plugstack.conf
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=node0 NodeAddr=${address} CPUs=4
PartitionName=main Nodes=node0 Default=YES
`;
}

/** A Slurm of one node, on host 0, with all its files in `folder`. `work` gets a function that runs a command there. */
export async function withSlurm(project, hosts, folder, work) {
  for (const name of ['state', 'spool']) mkdirSync(join(folder, name));
  writeFileSync(join(folder, 'slurm.conf'), configuration(folder, hosts.address(0)));
  // Version 2 would ask systemd for a scope, though no plug-in here uses one.
  writeFileSync(join(folder, 'cgroup.conf'), 'CgroupPlugin=cgroup/v1\n');
  writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });
  const start = (...command) =>
    project.start(hosts.enter, ['0', ...command], { SLURM_CONF: join(folder, 'slurm.conf') });
  const run = (...command) => start(...command).ended;

  const mungeFiles = { socket: 'socket', 'key-file': 'key', 'pid-file': 'pid', 'seed-file': 'seed' };
  const daemons = [
    start(
      'munged',
      '--foreground',
      ...Object.entries(mungeFiles).map(([flag, ending]) => `--${flag}=${folder}/munge.${ending}`),
    ),
  ];
  try {
    await until(() => existsSync(join(folder, 'munge.socket')), 10, 'munged starts');
    daemons.push(start('slurmctld', '-D'), start('slurmd', '-D'));
    for (let tries = 0; (await run('sinfo', '--noheader', '--format=%T')).stdout !== 'idle\n'; tries++) {
      if (tries === 60 || daemons.some(({ child }) => child.exitCode !== null))
        throw new Error('Slurm did not start.');
      await setTimeout(500);
    }
    await work(run);
  } catch (error) {
    for (const { output } of daemons) console.error(output.stderr);
    throw error;
  } finally {
    for (const { child, ended } of daemons.reverse()) {
      child.kill('SIGTERM');
      await Promise.race([ended, setTimeout(10_000, undefined, { ref: false })]);
    }
  }
}
