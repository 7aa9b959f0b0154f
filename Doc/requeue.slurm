#!/bin/bash
# Runs ./simulation for as many allocations as it takes. Submit it with `sbatch requeue.slurm`.
#SBATCH --job-name=halfmoon
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=64
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
# Five minutes before the limit, every rank gets SIGUSR1 and writes its part of a checkpoint.
#SBATCH --signal=USR1@300

set -eu
out=output

if compgen -G "$out/*.ckpt" > /dev/null; then
    srun ./simulation -o "$out" -restart
else
    srun ./simulation -o "$out"
fi

# A run that finished, failed or met a stop file is not queued again.
if [ "$(cat "$out/status.out")" = interrupted ]; then
    scontrol requeue "$SLURM_JOB_ID"
fi
