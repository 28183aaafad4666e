#!/usr/bin/env bash
# Runs the demo on a one-node SLURM on loopback, and holds its tables against a local run's.
# Run it as root, on a machine without a cluster of its own, after `make demo` and:
#   apt-get install slurmctld slurmd slurm-client munge
set -euo pipefail
cd "$(dirname "$0")/.."

# Jobs do not inherit SLURM_CONF, so the config has to be at its default place.
config=/etc/slurm/slurm.conf
if [ -e "$config" ]; then
    echo "$config exists, so this machine may have a cluster. Nothing was changed." >&2
    exit 1
fi
work=$(mktemp -d)
chmod 755 "$work"
daemons=()
stop() {
    if [ ${#daemons[@]} -gt 0 ]; then kill "${daemons[@]}" 2> /dev/null || true; fi
    wait
    rm -f "$config"
    echo "Results and logs are in $work"
}
trap stop EXIT

node=$(hostname -s)
mkdir -p "$work/state" "$work/spool" "$(dirname "$config")"
cat > "$config" << EOF
ClusterName=demo
SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
# Without accounting, squeue is the only record of a finished job.
MinJobAge=600
ReturnToService=2
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=6000
PartitionName=demo Nodes=ALL Default=YES State=UP
EOF

head -c 128 /dev/urandom > "$work/munge.key"
chmod 600 "$work/munge.key"
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munged.pid" --seed-file="$work/munged.seed" 2> "$work/munged.log" &
daemons+=($!)
sleep 1
for daemon in slurmctld slurmd; do
    "$daemon" -D > "$work/$daemon.log" 2>&1 &
    daemons+=($!)
done
for _ in $(seq 30); do
    if [ "$(sinfo --noheader --format %T 2> /dev/null)" = idle ]; then break; fi
    sleep 1
done

.venv/bin/damagepath demo --out "$work/cluster" --slurm -- --max-threads 2 \
    --slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 3 \
    2> "$work/snakemake.log"
echo "SLURM completed $(squeue --noheader --states COMPLETED | wc -l) jobs in the last ten minutes."
.venv/bin/damagepath demo --out "$work/local" 2> /dev/null
.venv/bin/python - "$work" << 'EOF'
import sys
from pathlib import Path

from tests.helpers import assert_same_tables

assert_same_tables(Path(sys.argv[1], "cluster"), Path(sys.argv[1], "local"))
print("Every table equals the local run's.")
EOF
