#!/bin/sh
#SBATCH --job-name=lmn-merge
# Merges a folder's parts into all.jsonl, and writes their tables to tables.txt.
# Usage: merge.sh FOLDER study|backtest
set -eu
exec lmn "$2" merge "$1"/part*.jsonl --out "$1/all.jsonl" >"$1/tables.txt"
