#!/bin/sh
# Plays the Slurm command that it is named after. Its state is in files beside it:
#   limit              the most tasks that may be queued
#   refusal            a reason for which sbatch refuses every job
#   silent-PROGRAM     how many more calls of PROGRAM get no answer
#   deaf-sbatch        how many more calls of sbatch queue their job, but get no answer
#   job-N              a job's number of tasks, its folder and its command, one to a line; empty once cancelled
# The jobs run when squeue is first asked about them.
here=${0%/*}
program=${0##*/}
echo "$program $*" >> "$here/calls"

# Counts down the number in a file, and fails if it is 0 or there is none.
count_down() {
  [ -f "$here/$1" ] && read -r left < "$here/$1" && [ "$left" -gt 0 ] && echo $((left - 1)) > "$here/$1"
}

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

refuse() {
  fail "sbatch: error: $1" "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy \
(job submit limit, user's size and/or time limits)"
}

submit() {
  for option; do
    case $option in
      --array=*) tasks=$((${option##*-} + 1)) ;;
      --chdir=*) folder=${option#*=} ;;
      --*) ;;
      *) break ;;
    esac
    shift
  done
  if [ -f "$here/refusal" ]; then read -r reason < "$here/refusal"; refuse "$reason"; fi
  id=1
  queued=0
  while [ -f "$here/job-$id" ]; do
    if read -r count < "$here/job-$id"; then queued=$((queued + count)); fi
    id=$((id + 1))
  done
  if [ -f "$here/limit" ] && read -r limit < "$here/limit" && [ $((queued + tasks)) -gt "$limit" ]; then
    refuse AssocMaxSubmitJobLimit
  fi
  printf '%s\n' "$tasks" "$folder" "$@" > "$here/job-$id"
  if count_down deaf-sbatch; then
    fail "sbatch: error: Batch job submission failed: Socket timed out on send/recv operation"
  fi
  echo "$id"
}

# Calls a function with the id, tasks, folder and command of each job that has not been cancelled.
each_job() {
  action=$1
  id=1
  while [ -f "$here/job-$id" ]; do
    set -- "$id"
    while IFS= read -r line; do set -- "$@" "$line"; done < "$here/job-$id"
    if [ $# -gt 1 ]; then "$action" "$@"; fi
    id=$((id + 1))
  done
}

list_folder() {
  echo "$3|$1"
}

run_job() {
  job=$1
  tasks=$2
  shift 3
  index=0
  while [ "$index" -lt "$tasks" ]; do
    [ -f "$here/ran-$job" ] || SLURM_ARRAY_TASK_ID=$index SLURMD_NODENAME=mock /bin/sh "$@"
    echo "${job}_$index|COMPLETED|mock|None"
    index=$((index + 1))
  done
  : > "$here/ran-$job"
}

if count_down "silent-$program"; then
  # Tasks go on while the controller is away.
  if [ -f "$here/run-while-silent" ]; then each_job run_job > /dev/null; fi
  fail "$program: error: Unable to contact slurm controller (connect failure)"
fi
case "$program $*" in
  sinfo*) echo 'mock[1-8]|8|all*|1|idle' ;;
  scontrol*) echo 'MaxArraySize = 1001' ;;
  sbatch*) submit "$@" ;;
  scancel*) : > "$here/job-$1" ;;
  squeue*--me*) each_job list_folder ;;
  squeue*) each_job run_job ;;
esac
