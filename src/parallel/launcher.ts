// What mpirun or srun tells a process about its place in a job.
import { fstatSync, readSync, writeSync } from 'node:fs';
import { ScreeError } from '../scene/errors.js';

type Environment = Readonly<Partial<Record<string, string>>>;

export interface Launch {
  rank: number;
  size: number;
  isOnOneMachine: boolean;
  /** The same on all ranks, and different for every other job. Empty if the launcher gives no such name. */
  job: string;
  /** A folder that the launcher removes, even after it has killed every rank. */
  scratch?: string;
}

interface Launcher {
  rank: string;
  size: string;
  applies?: (environment: Environment) => boolean;
  isOnOneMachine: (environment: Environment) => boolean;
  job: (environment: Environment) => (string | undefined)[];
  scratch?: (environment: Environment) => string | undefined;
}

/** MPICH names its job only through PMI's wire protocol, on a socket that each process inherits. */
function askProcessManager(descriptor: number): string | undefined {
  const ask = (request: string): string => {
    writeSync(descriptor, `cmd=${request}\n`);
    const answer = Buffer.alloc(1024);
    return answer.toString('utf8', 0, readSync(descriptor, answer));
  };
  try {
    ask('init pmi_version=1 pmi_subversion=1');
    const name = /kvsname=(\S+)/.exec(ask('get_my_kvsname'))?.[1];
    ask('finalize');
    return name;
  } catch {
    return undefined;
  }
}

function isSocket(descriptor: string | undefined): boolean {
  try {
    return descriptor !== undefined && fstatSync(Number(descriptor)).isSocket();
  } catch {
    return false;
  }
}

// Slurm comes last, since mpirun may start its own daemons through srun.
const launchers: readonly Launcher[] = [
  {
    rank: 'OMPI_COMM_WORLD_RANK',
    size: 'OMPI_COMM_WORLD_SIZE',
    isOnOneMachine: (given) => given.OMPI_COMM_WORLD_LOCAL_SIZE === given.OMPI_COMM_WORLD_SIZE,
    // Up to Open MPI 4 the namespace has few bits, and the second is a random key for the job.
    job: (given) => [given.PMIX_NAMESPACE, given.OMPI_MCA_orte_precondition_transports],
    scratch: (given) => given.OMPI_MCA_orte_jobfam_session_dir,
  },
  {
    rank: 'PMI_RANK',
    size: 'PMI_SIZE',
    // srun --mpi=pmi2 sets these two as well.
    applies: (given) => given.MPI_LOCALNRANKS !== undefined || given.SLURM_STEP_NUM_TASKS === undefined,
    isOnOneMachine: (given) => given.MPI_LOCALNRANKS === given.PMI_SIZE,
    job: (given) => [isSocket(given.PMI_FD) ? askProcessManager(Number(given.PMI_FD)) : undefined],
  },
  {
    rank: 'SLURM_PROCID',
    // An sbatch script has SLURM_PROCID and SLURM_NTASKS too, but only a task of srun has this.
    size: 'SLURM_STEP_NUM_TASKS',
    // Slurm's special steps, such as salloc's shell, have the highest numbers.
    applies: (given) => Number(given.SLURM_STEP_ID) < 0xfffffff0,
    isOnOneMachine: (given) => given.SLURM_STEP_NUM_NODES === '1',
    job: (given) => [
      given.SLURM_CLUSTER_NAME,
      given.SLURM_JOB_ID,
      given.SLURM_RESTART_COUNT,
      given.SLURM_STEP_ID,
      given.SLURM_SRUN_COMM_PORT,
    ],
  },
];

/** Undefined unless a launcher has started several processes, of which this is one. */
export function findLaunch(environment: Environment): Launch | undefined {
  const launcher = launchers.find(
    ({ rank, size, applies }) => environment[rank] && environment[size] && (applies?.(environment) ?? true),
  );
  if (!launcher) return undefined;
  const [rank, size] = [Number(environment[launcher.rank]), Number(environment[launcher.size])];
  if (!Number.isInteger(rank) || !Number.isInteger(size) || rank < 0 || rank >= size) {
    throw new ScreeError(
      `The environment: ${launcher.rank} is ${String(environment[launcher.rank])} and ${launcher.size} is ` +
        `${String(environment[launcher.size])}; they must be a rank and a larger size. Unset them if no launcher set them.`,
    );
  }
  if (size === 1) return undefined;
  const job = launcher.job(environment).filter(Boolean).join(' ');
  return {
    rank,
    size,
    isOnOneMachine: launcher.isOnOneMachine(environment),
    job,
    scratch: launcher.scratch?.(environment),
  };
}

/** Keeps a program that the script starts from taking itself for a rank of this job. */
export function forgetLaunch(): void {
  for (const { size } of launchers) Reflect.deleteProperty(process.env, size);
}
