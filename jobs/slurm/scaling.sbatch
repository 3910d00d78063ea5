#!/bin/bash
# Runs the strong-scaling sweep of bench/scaling.py inside one allocation. Submit it from the source folder, or name
# that in BYWAY_SOURCE.
#
#   sbatch --nodes=4 --time=2:00:00 jobs/slurm/scaling.sbatch GRAPH --ranks 1,2,4,8,16 --threads 1,8 -o PREFIX
#
# BYWAY is the program (default: byway on PATH). PYTHON must have matplotlib (default: python3).
#SBATCH --job-name=byway-scaling
#SBATCH --exclusive
set -eu

# A job inherits the variables of the step that submitted it. Its ranks and its binding mean nothing here.
if [[ -n ${SLURM_STEP_NUM_TASKS:-} ]]; then
  unset PMI_FD PMI_JOBID PMI_RANK PMI_SIZE PMIX_NAMESPACE PMIX_RANK "${!PMIX_SERVER_@}" "${!SLURM_CPU_BIND@}" \
    SLURM_STEP_NUM_TASKS
fi

exec "${PYTHON:-python3}" -B "${BYWAY_SOURCE:-$SLURM_SUBMIT_DIR}/bench/scaling.py" \
  --launcher srun --byway "${BYWAY:-byway}" "$@"
