#!/usr/bin/env bash
# Makes a catalogue's reels as a Slurm array, one shard a task. The arguments are those of
# `beatreel batch`, and every node must see the same files:
#
#   sbatch --array=0-15 deploy/batch.sbatch products.csv -a songs/ -o reels/ --for instagram-reel
#
# Submit the same line again to make what a cancelled or failed task left. BEATREEL names the binary.
# To run only some of the tasks, say how many there are in all: SHARDS=16 sbatch --array=3,7 ...

#SBATCH --job-name=beatreel
#SBATCH --array=0-7
#SBATCH --cpus-per-task=4
#SBATCH --mem=3G
#SBATCH --output=beatreel-%A-%a.log
set -euo pipefail

if [ -z "${SHARDS:-}" ] && [ "$SLURM_ARRAY_TASK_COUNT" -ne $((SLURM_ARRAY_TASK_MAX + 1)) ]; then
  echo "The array must run from 0 without gaps, or SHARDS must say how many shards there are." >&2
  exit 2
fi
# Not every cluster hides a node's other cores from a task, so say how many reels its own are good for.
jobs=()
if [ -n "${SLURM_CPUS_PER_TASK:-}" ]; then
  jobs=(--jobs $((SLURM_CPUS_PER_TASK < 3 ? SLURM_CPUS_PER_TASK : SLURM_CPUS_PER_TASK / 3 + 2)))
fi
for argument; do
  case $argument in -j* | --jobs | --jobs=*) jobs=() ;; esac
done
exec "${BEATREEL:-beatreel}" batch "$@" "${jobs[@]}" --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}"
