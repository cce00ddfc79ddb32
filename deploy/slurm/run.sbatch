#!/bin/bash
# Runs a coordinator, and a worker on each node, until the job is done. The same command resumes it.
#
#   sbatch [SBATCH OPTIONS] run.sbatch RUN [ARGUMENTS OF `seedcount coordinator`]
#   sbatch --nodes 16 --exclusive --time 24:00:00 run.sbatch run100 100
#
# Every node must see RUN, and the binary: $SEEDCOUNT, or else seedcount on the PATH.
# Do not add --no-kill: Slurm would then keep the job, idle, when the coordinator's node fails.
#
#SBATCH --job-name=seedcount
#SBATCH --output=seedcount-%j.log
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
set -u

if [[ -z ${SLURM_JOB_ID:-} || ${1:--} == -* ]]; then
    echo "usage: sbatch [SBATCH OPTIONS] run.sbatch RUN [GENUS] [OPTIONS]" >&2
    exit 2
fi
run=$1
shift
seedcount=$(command -v "${SEEDCOUNT:-seedcount}") || {
    echo "error: cannot find ${SEEDCOUNT:-seedcount}; set SEEDCOUNT to the binary's path" >&2
    exit 2
}

# However the job was cut into tasks, one worker takes all the CPUs that the job has on its node.
run_workers() {
    unset SLURM_CPUS_PER_TASK SLURM_TRES_PER_TASK SRUN_CPUS_PER_TASK
    # shellcheck disable=SC2016 # Each node has its own number of CPUs.
    srun --nodes "$SLURM_JOB_NUM_NODES" --ntasks "$SLURM_JOB_NUM_NODES" --ntasks-per-node 1 \
        --whole --cpu-bind none --mpi none --kill-on-bad-exit=0 --wait 0 \
        /bin/sh -c 'exec "$0" worker --join "$1" --threads "$SLURM_CPUS_ON_NODE"' "$seedcount" "$run"
}

is_finished() {
    "$seedcount" status "$run" --format json 2>/dev/null | grep -q '"state": *"finished"'
}

job() { squeue --noheader --jobs "$SLURM_JOB_ID" --Format "$1" | xargs; }

"$seedcount" coordinator --dir "$run" "$@" &
coordinator=$!

# Slurm may have sent it SIGTERM as well. A second SIGTERM would cut its saving short; SIGUSR1 does not.
stop() { kill -USR1 "$coordinator" 2>/dev/null; }

(
    # The coordinator may reopen a finished run, to check more of it. Workers would not wait for that.
    while is_finished; do sleep 1; done
    # With no workers, the allocation would idle to its limit and then be requeued to idle again.
    run_workers || is_finished || {
        echo "The job's workers are gone, so the coordinator stops." >&2
        stop
    }
) &
watcher=$!

warned=false
trap 'echo "The time limit is near." >&2; warned=true; stop' USR1
# With proctrack/cgroup, Slurm signals this script and not its children.
trap stop TERM

# A signal ends a wait early.
while kill -0 "$coordinator" 2>/dev/null; do wait "$coordinator"; done
wait "$coordinator"
status=$?
((status != 128 + $(kill -l USR1))) || status=143
# Slurm stops the workers when this script ends.
kill "$watcher" 2>/dev/null

# A GraceTime begins with SIGTERM to the workers, and older releases of Slurm count a job that then
# ends as failed. A job that is no longer running was cancelled, or Slurm is requeueing it already.
if ((status == 143)) && { $warned || [[ $(job PreemptTime) == *[0-9]* ]]; } && [[ $(job State) == RUNNING ]]; then
    scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
