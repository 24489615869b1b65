#!/bin/bash
# One shard for each task of a Slurm job array:
#
#     sbatch slurm.sh CARD.yaml
#     ktmerge merge shard-*.yoda -o all.yoda
#
# A task that is pre-empted or out of time leaves a valid file. Submit the same command again:
# finished shards end at once, and the others go on from where they stopped. To submit only some of
# them, or for another number of shards: SHARDS=100 sbatch --array=3,17 slurm.sh CARD.yaml
#SBATCH --job-name=ktmerge
#SBATCH --array=1-100
#SBATCH --cpus-per-task=8
#SBATCH --mem=1G
#SBATCH --time=2:00:00
#SBATCH --requeue
#SBATCH --signal=B:TERM@60
set -euo pipefail

# exec lets the signal reach ktmerge.
exec ktmerge run "$1" --resume --warm-up shards.warm --threads "$SLURM_CPUS_PER_TASK" \
  --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-100}" \
  -o "shard-$SLURM_ARRAY_TASK_ID.lhe.zst" --histograms "shard-$SLURM_ARRAY_TASK_ID.yoda"
