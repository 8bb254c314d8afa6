#!/bin/sh
#SBATCH --job-name=lmn
#SBATCH --cpus-per-task=4
#SBATCH --requeue
#SBATCH --open-mode=append
# One task of the array that slurm.sh submits. Add your site's partition, time and memory above.
# Usage: task.sh FOLDER N study|backtest ARGUMENTS...
set -eu
folder=$1 count=$2
shift 2

# Not every site confines a task to its cores.
export DOTNET_PROCESSOR_COUNT="${SLURM_CPUS_PER_TASK:-1}"
exec lmn "$@" --shard "$SLURM_ARRAY_TASK_ID/$count" --out "$folder/part$SLURM_ARRAY_TASK_ID.jsonl"
