#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Usage: machine_test.sh [--load]
#
# Check lifebank against the machine that it runs on, as root with the module
# loaded. Only reads, unless asked to load one core; it then also lowers that
# core's frequency limit and turns boost off for a while, and puts both back.
#
#   LIFEBANK_LOAD     1, as --load
#   LIFEBANK_SECONDS  of load (default 60)
#   LIFEBANK_CPU      to load (default: the last that is not isolated)
#   LIFEBANK_WORK     in place of spin.sh: works for $1 seconds and prints how much it did

# shellcheck disable=SC2317 # check calls the tests by name
here=$(dirname "$0")
# shellcheck source=selftests/machine/lib.sh
. "$here/lib.sh"

# What the kernel takes for no limit.
NO_LIMIT_KHZ=2147483647

# --- Only reading

# cpus_where FILE VALUE
cpus_where()
{
	for each in $online; do
		[ "$(core "$each" "$1")" != "$2" ] || printf ' %s' "$each"
	done
}

every_core_has_a_temperature()
{
	why=$(cpus_where state blind)
	why=${why:+"blind CPUs:$why; see lifebank doctor"}
	[ -z "$why" ]
}

time_is_counted()
{
	before=$(core "$cpu" counted_ns)
	sleep $((1 + $(value "$CPU/lifebank/interval_ms") / 500))
	[ "$(core "$cpu" counted_ns)" -gt "$before" ]
}

the_frequency_is_one_that_the_core_has()
{
	[ -d "$policy" ] || { skip "no cpufreq driver"; return; }
	khz=$(core "$cpu" freq_khz)
	why="${khz:-no} kHz"
	# A mean over time may dip, and a driver may not know how far turbo goes.
	holds "${khz:-0} >= $(value "$policy/cpuinfo_min_freq") / 2 &&
		${khz:-0} <= $(value "$policy/cpuinfo_max_freq") * 1.6"
}

# The messages may name files and chips, so only the verdicts are kept.
the_doctor_trusts_the_sensors_and_the_caps()
{
	lifebank doctor --json > "$scratch/doctor" 2> /dev/null
	grep -q '"findings"' "$scratch/doctor" || { why="lifebank doctor failed"; return 1; }
	why=$(awk -F'"' '$2 == "check" { name = $4 }
		$2 == "verdict" && $4 == "problem" && name ~ /^(sensor|hwmon|cap)$/ && !seen[name]++ {
			printf " %s", name }' "$scratch/doctor")
	why=${why:+"problems with:$why; see lifebank doctor"}
	[ -z "$why" ]
}

# --- Under load

# run SECONDS: load the core. Sets work, for each second, and the mean khz and peak_mc
# that the module shows.
run()
{
	seconds=$1 khz=0 peak_mc=-50000 samples=1
	taskset -c "$cpu" "${LIFEBANK_WORK:-$here/spin.sh}" "$seconds" > "$scratch/work" &
	worker=$!
	while [ "$samples" -lt "$seconds" ]; do
		sleep 1
		now_khz=$(core "$cpu" freq_khz) now_mc=$(core "$cpu" temp_mc)
		khz=$((khz + ${now_khz:-0})) samples=$((samples + 1))
		[ "${now_mc:-$peak_mc}" -le "$peak_mc" ] || peak_mc=$now_mc
	done
	wait "$worker"
	worker='' khz=$((khz / (samples - 1)))
	work=$(awk -v seconds="$seconds" '{ print $1 / seconds; exit }' "$scratch/work")
	work=${work:-0}
}

# scaling_max_freq shows the lowest of all limits, so it cannot be written back.
will_restore_limit()
{
	limit_khz=$(core "$1" user_max_khz)
	will_restore "$CPU/cpu$1/cpufreq/scaling_max_freq" "${limit_khz:-$NO_LIMIT_KHZ}"
}

loaded()
{
	[ -z "$not_loaded" ] || skip "$not_loaded"
}

load_warms_the_core()
{
	loaded || return
	idle_mc=$(core "$cpu" temp_mc)
	run $((total > 3 * phase + 2 ? total - 3 * phase : 2))
	warm_mc=$peak_mc
	lifebank log - --interval 1 --duration $((phase - 1)) > "$scratch/log" 2> /dev/null &
	run $phase
	wait $!
	full_work=$work full_khz=$khz full_mc=$peak_mc
	fact loaded "$full_khz kHz, $full_work units of work a second"
	warm_mc=$((warm_mc > full_mc ? warm_mc : full_mc))
	why="from ${idle_mc:-no} to $warm_mc mC"
	[ -n "$idle_mc" ] && [ "$warm_mc" -ge $((idle_mc + 2000)) ]
}

# The recorder reads hwmon or the zone from user space, with none of the module's registers.
the_loaded_temperature_agrees_with_hwmon()
{
	loaded || return
	theirs_c=$(awk -F, -v core="$(expand "$(core "$cpu" core_cpus_list)" | head -n 1)" \
		'$2 == core && $3 != "" && (!n++ || $3 + 0 > peak) { peak = $3 + 0 }
		END { if (n) print peak }' "$scratch/log")
	[ -n "$theirs_c" ] || { skip "user space has no sensor for it"; return; }
	why="ours $full_mc mC, hwmon's $theirs_c C"
	holds "($full_mc / 1000 - $theirs_c) ^ 2 <= 25"
}

# This limit is a frequency QoS request, as lifebank's cap is, and leaves the account true.
a_cap_is_obeyed()
{
	loaded || return
	[ -d "$policy" ] || { skip "no cpufreq driver"; return; }
	lowest_khz=$(value "$policy/cpuinfo_min_freq")
	cap_khz=$((full_khz * 3 / 5 > lowest_khz ? full_khz * 3 / 5 : lowest_khz))
	holds "$cap_khz <= 0.82 * $full_khz" || { skip "the core has no step low enough"; return; }

	# A clock runs as fast as any of its CPUs asks.
	for each in $(expand "$(core "$cpu" core_cpus_list),$(value "$policy/freqdomain_cpus")" |
		sort -u); do
		[ -e "$CPU/cpu$each/cpufreq/scaling_max_freq" ] || continue
		[ "$(value "$CPU/cpu$each/online")" != 0 ] || continue
		will_restore_limit "$each"
		echo "$cap_khz" > "$CPU/cpu$each/cpufreq/scaling_max_freq"
	done
	run $phase
	put_back
	capped_work=$work capped_khz=$khz
	why="at $cap_khz of $full_khz kHz, work went from $full_work to $capped_work"
	holds "$capped_work > 0 && $capped_work * $full_khz <= 1.12 * $full_work * $cap_khz"
}

the_frequency_is_what_was_delivered()
{
	loaded || return
	[ -n "$capped_khz" ] || { skip "there is only one frequency to go by"; return; }
	why="$full_khz kHz did $full_work, and $capped_khz kHz did $capped_work"
	holds "$capped_work * $full_khz > 0.85 * $full_work * $capped_khz &&
		$capped_work * $full_khz < 1.15 * $full_work * $capped_khz"
}

# Some drivers overwrite every limit, and every policy's own switch, when this one moves.
turn_boost_off()
{
	for each in $online; do
		[ ! -d "$CPU/cpu$each/cpufreq" ] || will_restore_limit "$each"
	done
	if [ -e "$CPU/intel_pstate/no_turbo" ]; then
		will_restore "$CPU/intel_pstate/no_turbo" 0
		echo 1 > "$CPU/intel_pstate/no_turbo"
		return
	fi
	for each in "$CPU"/cpufreq/policy*/boost; do
		[ "$(value "$each")" != 0 ] || will_restore "$each" 0
	done
	will_restore "$CPU/cpufreq/boost" 1
	echo 0 > "$CPU/cpufreq/boost"
}

# Boost that was found off stays off: somebody may fear what it does.
the_boost_switch_is_obeyed()
{
	loaded || return
	if [ "$(core "$cpu" boost_kind)" = none ]; then
		skip "no boost"
	elif [ "$(value "$CPU/lifebank/boost")" = bank ]; then
		skip "the daemon has the switch"
	elif [ "$(value "$CPU/intel_pstate/no_turbo")" != 0 ] &&
		[ "$(value "$CPU/cpufreq/boost")" != 1 ]; then
		skip "boost is off"
	fi || return
	turn_boost_off || { why="the switch cannot be written"; return 1; }
	run $phase
	base_khz=$(core "$cpu" base_freq_khz)
	put_back
	[ -n "$base_khz" ] || { skip "the base frequency is not known"; return; }
	why="with boost $full_khz kHz did $full_work; without, $khz did $work; base is $base_khz"
	holds "$full_khz > 1.05 * $base_khz" || { skip "the core did not boost"; return; }
	# At least half of the fall that is due.
	holds "$khz <= 1.03 * $base_khz && $work / $full_work <= (1 + $base_khz / $full_khz) / 2"
}

describe()
{
	model=$(sed -n 's/^\(model name\|cpu\)[[:space:]]*: //p' /proc/cpuinfo | head -n 1)
	[ ! -e /proc/device-tree/compatible ] || model=$(tr '\0' ' ' < /proc/device-tree/compatible)
	fact version "$(lifebank --version) on Linux $(uname -r | sed 's/[^0-9.].*//') $(uname -m)"
	fact processor "$model"
	fact CPUs "$(value "$CPU/online"); testing $cpu"
	fact cpufreq "$(value "$policy/scaling_driver"), $(value "$policy/scaling_governor"), \
$(value "$policy/cpuinfo_min_freq") to $(value "$policy/cpuinfo_max_freq") kHz"
	fact boost "$(core "$cpu" boost_kind), base $(core "$cpu" base_freq_khz || echo unknown)"
	fact sensors "$(for each in $online; do core "$each" sensor; done | sort -u | tr '\n' ' ')"
}

case $* in
'')	;;
--load)	LIFEBANK_LOAD=1 ;;
*)	sed -n '4,13s/^# \{0,1\}//p' "$0" >&2
	exit 2 ;;
esac
command -v lifebank > /dev/null || skip_all "lifebank is not installed"
[ -d "$CPU/lifebank" ] || skip_all "the module is not loaded: modprobe cpufreq_lifebank"
[ "$(id -u)" = 0 ] || skip_all "only root can read the temperatures"

online=$(expand "$(value "$CPU/online")")
isolated=$(expand "$(value "$CPU/isolated"),$(value "$CPU/nohz_full")")
cpu=${LIFEBANK_CPU:-$(echo "$online" | grep -vxF "${isolated:-none}" | tail -n 1)}
total=${LIFEBANK_SECONDS:-60}
case $total in
*[!0-9]* | 0*)	echo "LIFEBANK_SECONDS: '$total' is not a number of seconds" >&2
		exit 2 ;;
esac
echo "$online" | grep -qxF "$cpu" || { echo "LIFEBANK_CPU: '$cpu' is not online" >&2; exit 2; }
policy=$CPU/cpu$cpu/cpufreq phase=$((total > 12 ? total / 6 : 2)) not_loaded='' capped_khz=''
command -v taskset > /dev/null || not_loaded="taskset is not installed"
[ "${LIFEBANK_LOAD:-}" = 1 ] || not_loaded="asked only to read; see --load"

begin 9
describe
check every_core_has_a_temperature
check time_is_counted
check the_frequency_is_one_that_the_core_has
check the_doctor_trusts_the_sensors_and_the_caps
check load_warms_the_core
check the_loaded_temperature_agrees_with_hwmon
check a_cap_is_obeyed
check the_frequency_is_what_was_delivered
check the_boost_switch_is_obeyed
end
