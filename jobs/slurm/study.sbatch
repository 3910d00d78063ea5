#!/bin/bash
# Runs a study of many scenarios, and requeues itself at its time limit until that is done.
#
#   sbatch --nodes=4 --ntasks-per-node=2 --cpus-per-task=16 --time=4:00:00 \
#          jobs/slurm/study.sbatch LABELS.h5 --scenarios FILE --pairs FILE -o OUT.csv [OPTION...]
#
# BYWAY is the program (default: byway on PATH). BYWAY_MAX_REQUEUES defaults to 20.
# sbatch runs a copy, which cannot find its siblings, so this repeats build.sbatch. A test keeps the two alike.
#SBATCH --job-name=byway-study
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

# A job inherits the variables of the step that submitted it. Its ranks and its binding mean nothing here.
if [[ -n ${SLURM_STEP_NUM_TASKS:-} ]]; then
  unset PMI_FD PMI_JOBID PMI_RANK PMI_SIZE PMIX_NAMESPACE PMIX_RANK "${!PMIX_SERVER_@}" "${!SLURM_CPU_BIND@}"
fi

readonly failure=1 misuse=2 resumable=75
requeues=${SLURM_RESTART_COUNT:-0}
out_of_time=false
step=

output=
previous=
for argument; do
  case $previous in -o | --output) output=$argument ;; esac
  case $argument in
    --output=*) output=${argument#*=} ;;
    -o?*) output=${argument#-o} ;;
    --help | -h) output= && break ;;
  esac
  previous=$argument
done

# A finished study renames a new file into place, so an older output does not pass for it.
identify_output() { stat --format='%i %y' -- "$output" 2>/dev/null; }
old_output=$(identify_output)

# shellcheck disable=SC2317  # The trap calls it.
stop_study() {
  out_of_time=true
  [[ -z $step ]] || kill -USR1 "$step"
}
trap stop_study USR1

# --wait ends the other ranks if one crashes. srun runs in the background because a trap can cut only `wait` short.
srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" --wait=10 \
  "${BYWAY:-byway}" study "$@" --resume &
step=$!
while kill -0 "$step" 2>/dev/null; do wait "$step"; done
wait "$step"
status=$?

# A step that fails to launch can still end with status 0.
if ((status == 0)) && [[ -n $output && $(identify_output) == "$old_output" ]]; then
  echo "byway: the job's step ended without writing $output; submit the job again to continue" >&2
  exit "$failure"
fi

case $status in
  0 | "$failure" | "$misuse") exit "$status" ;;
  "$resumable") ;;
  # A rank that had to be ended by force still leaves a good checkpoint.
  *) $out_of_time || exit "$status" ;;
esac

if ((requeues >= ${BYWAY_MAX_REQUEUES:-20})); then
  echo "byway: giving up after $requeues requeues; submit the job again to continue" >&2
  exit "$resumable"
fi
echo "byway: requeueing job $SLURM_JOB_ID" >&2
scontrol requeue "$SLURM_JOB_ID"
exit "$resumable"
