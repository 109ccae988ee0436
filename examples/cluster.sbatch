#!/bin/bash
# Runs a script on a Slurm cluster, from the folder of a project that has scree installed:
#
#   sbatch cluster.sbatch script.ts [options of scree run] [-- script arguments]
#
# At the time limit the run saves a checkpoint. Submit it again, and it goes on from there.
#SBATCH --job-name=scree
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=4
#SBATCH --cpus-per-task=8
#SBATCH --time=24:00:00
# SIGTERM, five minutes before the limit, leaves time for the checkpoint.
#SBATCH --signal=TERM@300

set -euo pipefail
scree=node_modules/.bin/scree

# Builds the engine, if need be, before the ranks start.
"$scree" doctor >/dev/null

# Some versions of srun do not inherit --cpus-per-task. Each rank runs a thread on each of its cores.
srun --kill-on-bad-exit --cpus-per-task="$SLURM_CPUS_PER_TASK" "$scree" run --resume "$@"
