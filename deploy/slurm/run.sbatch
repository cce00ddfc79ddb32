#!/bin/bash
# Runs a coordinator, and a worker on each node, until the job is done. The same command resumes it.
#
#   sbatch [SBATCH OPTIONS] run.sbatch RUN [ARGUMENTS OF `seedcount coordinator`]
#   sbatch --nodes 16 --exclusive --time 24:00:00 run.sbatch run100 100
#
# Every node must see RUN, and the binary: $SEEDCOUNT, or else seedcount on the PATH.
#
#SBATCH --job-name=seedcount
#SBATCH --output=seedcount-%j.log
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --no-kill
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
        --whole --cpu-bind none --mpi none --no-kill --kill-on-bad-exit=0 --wait 0 \
        /bin/sh -c 'exec "$0" worker --join "$1" --threads "$SLURM_CPUS_ON_NODE"' "$seedcount" "$run"
}

is_finished() {
    "$seedcount" status "$run" --format json | grep -q '"state": *"finished"'
}

"$seedcount" coordinator --dir "$run" "$@" &
coordinator=$!

# With no workers, the allocation would idle to its limit and then be requeued to idle again.
(
    run_workers || is_finished || {
        echo "The job's workers are gone, so the coordinator stops." >&2
        kill -TERM "$coordinator"
    }
) &
watcher=$!

requeue=false
trap 'echo "The time limit is near." >&2; requeue=true; kill -TERM "$coordinator"' USR1
# Slurm is ending the job, and signals the coordinator itself. A second signal would cut its saving short.
trap 'requeue=false' TERM

# A signal ends a wait early.
while kill -0 "$coordinator" 2>/dev/null; do wait "$coordinator"; done
wait "$coordinator"
status=$?
# Slurm stops the workers when this script ends.
kill "$watcher" 2>/dev/null

if ((status == 143)) && $requeue; then
    scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
