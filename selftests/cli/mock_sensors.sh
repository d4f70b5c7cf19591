# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Sensors and topologies for a mock machine, and what the daemon feeds from them.

# shellcheck source=selftests/cli/daemon.sh
. "$(dirname "$0")/daemon.sh"

# mock_zone NUMBER TYPE MILLIDEGREES [CPU...]: with a cooling device for the clock of each CPU.
mock_zone()
{
	local class=$LIFEBANK_ROOT/sys/class/thermal cpu link=0

	mock_files "$class/thermal_zone$1" "type=$2" "temp=$3"
	for cpu in "${@:4}"; do
		mock_files "$class/cooling_device$cpu" "type=cpufreq-cpu$cpu"
		ln -s "../cooling_device$cpu" "$class/thermal_zone$1/cdev$((link++))"
	done
}

# mock_cluster FIRST LAST TOP_KHZ: a cpufreq policy that those CPUs share.
mock_cluster()
{
	local cpu

	mock_cpufreq "$1" "related_cpus=$1-$2" "cpuinfo_max_freq=$3"
	for ((cpu = $1; cpu <= $2; cpu++)); do
		ln -sfn "../cpufreq/policy$1" "$MOCK_CPU/cpu$cpu/cpufreq"
	done
}

# fed MILLIDEGREES...: by CPU, with - for a core that was never fed.
fed()
{
	local cpu=0 want got

	for want; do
		read -r got < "$MOCK_CPU/cpu$cpu/lifebank/feed_temp_mc" || return
		[ "${got:--}" = "$want" ] || return
		cpu=$((cpu + 1))
	done
}

# feeds MILLIDEGREES...
feeds()
{
	rm -f ledger
	start
	eventually fed "$@"
	stop TERM
}
