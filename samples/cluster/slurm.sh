#!/bin/sh
# Submits a study or a backtest to Slurm as N tasks, and a job that merges them. Run it again to resume.
# Usage: slurm.sh FOLDER N study|backtest ARGUMENTS...
set -eu
[ $# -ge 4 ] || { echo "Usage: $0 FOLDER N study|backtest ARGUMENTS..." >&2; exit 2; }
here=$(dirname "$0") folder=$1 count=$2
shift 2
mkdir -p "$folder"

# sbatch prints ID, or ID;CLUSTER. A dependency takes the ID alone, and holds only on that cluster.
job=$(sbatch --parsable --array="1-$count" --output="$folder/part%a.log" "$here/task.sh" "$folder" "$count" "$@")
id=${job%%;*} cluster=
case $job in *\;*) cluster=${job#*;} ;; esac
echo "tasks: $job"

# Not afterok: a fit that does not converge gives its task exit code 3, and its results still count.
merge=$(sbatch --parsable ${cluster:+"--clusters=$cluster"} --dependency="afterany:$id" --output="$folder/merge.log" \
  "$here/merge.sh" "$folder" "$1")
echo "merge: $merge"
