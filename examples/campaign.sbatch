#!/bin/sh
# A campaign as a Slurm job array. Each task does one shard, and all write to one folder on a shared file system.
#
#   sbatch --wait --array=1-16 examples/campaign.sbatch results --gen pcg32 --gen sfc64 --seeds 1..1000
#   rngbattery merge results
#
# The array must run from 1 without gaps. Submit the same command again to finish whatever was cut off.
#SBATCH --job-name=rngbattery
#SBATCH --array=1-16
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=1G
#SBATCH --output=rngbattery-%A-%a.log

folder=${1:?give a folder, and then the flags of rngbattery compare}
shift
"${RNGBATTERY:-rngbattery}" compare "$@" --out "$folder" --quiet \
    --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" --threads "${SLURM_CPUS_PER_TASK:-1}"
status=$?
# Exit code 1 is a flawed generator, which is a finding and not a failed job.
[ "$status" -eq 1 ] || exit "$status"
