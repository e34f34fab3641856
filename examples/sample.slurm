#!/bin/bash
# Submit from the checkout with: sbatch examples/sample.slurm
# If the job is preempted or runs out of time, submit it again: it resumes from the folder.
#SBATCH --job-name=chlorfem-sample
#SBATCH --ntasks=64
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=1G
#SBATCH --time=01:00:00
#SBATCH --requeue

set -eu
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

# Compile the solver once, and not on every rank.
.venv/bin/chlorfem run examples/column-risk.toml --out out/column-risk

# This mpiexec belongs to the MPICH in .venv, and finds the nodes that Slurm gave. `srun --mpi=pmi2`
# also suits it. With mpi4py built against the cluster's own MPI, use that MPI's launcher.
.venv/bin/mpiexec -n "$SLURM_NTASKS" .venv/bin/chlorfem sample examples/column-risk.toml \
    -n 500000 --seed 1 --out out/column-risk-sample
