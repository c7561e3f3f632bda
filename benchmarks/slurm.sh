#!/usr/bin/env bash
# Builds the default report on a one-node Slurm and locally, and compares the results.
# Needs root, and Debian's slurm-wlm, munge and iproute2. All of it runs in private network, mount and process
# namespaces, so it has loopback only and leaves no daemon behind.
set -euo pipefail
orbitfall=$(realpath "${1:-.venv/bin/orbitfall}")
if [ -z "${ORBITFALL_IN_NAMESPACE:-}" ]; then
  ORBITFALL_IN_NAMESPACE=1 exec unshare --net --pid --uts --mount --mount-proc --fork --kill-child bash "$0" "$orbitfall"
fi
ip link set lo up
# A second loopback address, because glibc resolves no name on a host whose only address is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
hostname localhost

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
mkdir "$work/state" "$work/spool"
mungekey --create --keyfile "$work/munge.key"
munged --force --key-file "$work/munge.key" --socket "$work/munge.socket" --pid-file "$work/munge.pid" \
  --log-file "$work/munge.log" --seed-file "$work/munge.seed"

# The executor drops SLURM_CONF from a job's environment. This mount is seen in our namespace only.
mkdir "$work/etc"
mount --bind "$work/etc" /etc/slurm
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=orbitfall
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=43200
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=4000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
slurmctld
slurmd
for _ in $(seq 30); do [ "$(sinfo --noheader --format %t)" = idle ] && break || sleep 1; done
[ "$(sinfo --noheader --format %t)" = idle ] || { tail "$work"/*.log; exit 1; }

"$orbitfall" init "$work/cluster"
"$orbitfall" init "$work/local"
(cd "$work/cluster" && "$orbitfall" run --slurm) || { tail -n 80 "$work"/cluster/.snakemake/slurm_logs/*/*.log; exit 1; }
(cd "$work/local" && "$orbitfall" run)
echo "Jobs that Slurm completed: $(squeue --noheader --states COMPLETED | wc -l)"
diff -r --exclude logs "$work/local/reports" "$work/cluster/reports"
echo "The cluster's results equal the local ones, byte for byte."
