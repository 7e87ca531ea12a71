#!/usr/bin/env bash
# Runs two cities through a real slurmctld and slurmd on loopback, and compares the tables with a local run's.
# Needs root, `make .venv/ready`, and Debian's slurm-wlm, munge and iproute2. It works in network and mount
# namespaces of its own, so it neither sees nor disturbs a Slurm that the machine may have.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)

if [[ ${1:-} != --inside ]]; then
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    chmod 755 "$scratch"
    # An environment of its own: wherever the plugin is installed, Snakemake calls scontrol as it starts.
    uv=$root/.tools/bin/uv
    "$uv" venv --quiet --python "$root/.venv/bin/python" "$scratch/venv"
    "$uv" pip install --quiet --compile-bytecode --python "$scratch/venv" --constraint "$root/constraints.txt" \
        --reinstall-package venuemix "$root[slurm]"
    unshare --net --mount bash "$0" --inside "$scratch"
    exit
fi

cd "$2"
scratch=$PWD host=$(hostname -s) daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null; wait' EXIT
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # Slurm's look-ups fail while 127.0.0.1 is the only address

mkdir etc state spool munge
cat > etc/slurm.conf <<CONF
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$scratch/munge/socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
JobCompType=jobcomp/filetxt
JobCompLoc=$scratch/jobs.txt
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
MinJobAge=600
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
NodeName=$host NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
mount --bind etc /etc/slurm  # the plugin strips SLURM_CONF from jobs

mungekey --create --keyfile munge/key
munged -F --force --key-file "$scratch/munge/key" --socket "$scratch/munge/socket" \
    --pid-file "$scratch/munge/pid" --seed-file "$scratch/munge/seed" > munged.log 2>&1 &
daemons+=($!)
timeout 30 bash -c 'until [[ -S munge/socket ]]; do sleep 0.2; done'
slurmctld -D > slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D > slurmd.log 2>&1 &
daemons+=($!)
timeout 90 bash -c 'until sinfo -h -o %t 2>/dev/null | grep -qx idle; do sleep 1; done' || { tail ./*.log; exit 1; }

mkdir local cluster
cat > local/cities.yaml <<CONFIG
datasets:
  - {name: town, generate: {households: 3000}}
  - {name: tiny, records: "$root/data/tiny/activities.csv"}
maps: {alpha: {from: 0.98, to: 1, points: 20}}
CONFIG
{ cat local/cities.yaml; echo "compute: {parts: 2, simulation_batches: 2}"; } > cluster/cities.yaml

run() { (cd "$1" && timeout -k 30 1500 ../venv/bin/venuemix run cities.yaml "${@:2}" > run.log 2>&1) || { tail -80 "$1/run.log"; exit 1; }; }
run local
run cluster --profile slurm --slurm-status-command squeue \
    --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2

for city in town tiny; do
    diff -r {local,cluster}/results/$city/tables
    test -s cluster/results/$city/report.pdf
done
jobs=$(grep -c JobState=COMPLETED jobs.txt)
[[ $jobs == 21 ]] || { echo "Slurm completed $jobs jobs, and the run has 21."; cat jobs.txt; exit 1; }
echo "Slurm ran $jobs jobs, and all $(find cluster/results -name '*.csv' | wc -l) tables equal those of the local run."
