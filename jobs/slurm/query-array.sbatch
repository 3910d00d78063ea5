#!/bin/bash
# Each task of the array answers one run of lines of a plain text query file.
#
#   job=$(sbatch --parsable --array=1-32 jobs/slurm/query-array.sbatch LABELS.h5 QUERIES FOLDER [OPTION...])
#   jobs/slurm/join-answers.sh FOLDER/$job > answers.tsv      # once the array has ended
#
# BYWAY is the program (default: byway on PATH).
#SBATCH --job-name=byway-query
#SBATCH --array=1-4
#SBATCH --ntasks=1
set -u

# A job inherits the variables of the step that submitted it, which would make this worker look like one of its ranks.
export BYWAY_MPI=off

refuse() {
  echo "byway: $1" >&2
  exit 2
}

(($# >= 3)) || refuse "usage: sbatch --array=1-N query-array.sbatch LABELS.h5 QUERIES FOLDER [OPTION...]"
labels=$1
queries=$2
# A folder for each job, so that answers to other queries are never joined in.
folder=$3/$SLURM_ARRAY_JOB_ID
shift 3
parts=$SLURM_ARRAY_TASK_COUNT
part=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))
((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1 == parts)) || refuse "--array must be one range without gaps"
[[ " $* " != *" --geojson "* ]] || refuse "--geojson gives one collection, so its parts could not be joined"
[[ -f $queries && -r $queries ]] || refuse "cannot read the file $queries"
[[ -z $(head -c 4096 "$queries" | tr -cd '\000' | tr '\000' x) ]] || refuse "$queries is not plain text; decompress it"

mkdir -p "$folder" || exit
name=$folder/$part-of-$parts
lines=$(grep -ac '' "$queries")

# Earlier lines are blanked, not dropped, so that errors name the line in the whole file.
LC_ALL=C awk -v before=$((lines * (part - 1) / parts)) -v last=$((lines * part / parts)) \
  'NR > last { exit } { print (NR > before ? $0 : "") }' <"$queries" |
  "${BYWAY:-byway}" query "$labels" --stats "$@" >"$name.partial" 2>"$name.log"
statuses=("${PIPESTATUS[@]}")
cat "$name.log" >&2

# The status is 1 after a bad line too, but only a worker that answered every line ends with its statistics.
if ((statuses[0] != 0)) || ! tail -n 1 "$name.log" | grep -q '^{"queries"'; then
  exit $((statuses[1] == 0 ? 1 : statuses[1]))
fi
mv "$name.partial" "$name.tsv" || exit
exit "${statuses[1]}"
