#!/bin/sh
# Runs a study or a backtest under GNU parallel as N shards of one core each, and merges them. Run it again to resume.
# Usage: parallel.sh FOLDER N study|backtest ARGUMENTS...
set -eu
[ $# -ge 4 ] || { echo "Usage: $0 FOLDER N study|backtest ARGUMENTS..." >&2; exit 2; }
here=$(dirname "$0") folder=$1 count=$2
shift 2
mkdir -p "$folder"

# A shard that is stopped or has an unconverged fit still has results, and the merge says what is lacking.
seq "$count" | DOTNET_PROCESSOR_COUNT=1 parallel --quote --joblog "$folder/jobs.log" \
  lmn "$@" --shard "{}/$count" --out "$folder/part{}.jsonl" >/dev/null ||
  echo "Some shards did not exit with 0: see $folder/jobs.log." >&2
exec sh "$here/merge.sh" "$folder" "$1"
