# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests that run in a guest; Documentation/testing.rst describes their
# header. A test is a function named test_*, and the file ends with run_tests.
# Each starts under `set -e` in an empty folder, on a cold board with a cpufreq
# driver, the performance governor and no lifebank.

# fail, equal, holds, near and refused are those of the command's tests.
LIFEBANK=/usr/local/bin/lifebank
# shellcheck source=selftests/cli/lib.sh
. "${BASH_SOURCE[0]%/*}/../cli/lib.sh"

CPU=/sys/devices/system/cpu
LB=$CPU/lifebank
MOCK=/sys/kernel/debug/lifebank_mock

skip()
{
	echo "$*" > "$scratch/skipped"
	exit 0
}

# note TEXT: a figure that is shown even when the test passes.
note()
{
	echo "# $*" >&3
}

# send_file FILE: copy it to $GUEST_OUT on the host.
send_file()
{
	echo "@file ${1##*/} $(base64 "$1" | tr -d '\n')" >&3
}

# wait_for COMMAND...: try again until it succeeds, for 20 s of the guest's time.
wait_for()
{
	local deadline=$((SECONDS + 20 * TIMEOUT_SCALE)) out

	until out=$("$@" 2>&1); do
		[ $SECONDS -lt $deadline ] || fail "timed out on: $*${out:+: $out}"
		sleep 0.1
	done
}

# --- The module

# get [CPU] FILE: a setting, or a file of that CPU's account.
get()
{
	local value path=$LB/$1

	[ $# = 1 ] || path=$CPU/cpu$1/lifebank/$2
	read -r value < "$path" && echo "$value"
}

# put [CPU] FILE VALUE
put()
{
	local path=$LB/$1

	[ $# = 2 ] || path=$CPU/cpu$1/lifebank/$2
	echo "${!#}" > "$path"
}

# is [CPU] FILE VALUE
is()
{
	equal "$(get "${@:1:$#-1}")" "${!#}"
}

# has CPU FILE COMPARISON, as in: has 0 cap_khz '< 3600000'
has()
{
	local value

	value=$(get "$1" "$2") || fail "cannot read $2 of CPU $1"
	(("$value $3")) || fail "$2 of CPU $1 is $value, want $3"
}

# cpufreq CPU FILE
cpufreq()
{
	echo "$(< "$CPU/cpu$1/cpufreq/$2")"
}

# governor NAME: for every policy that has a CPU online.
governor()
{
	local policy

	for policy in "$CPU"/cpufreq/policy*; do
		! read -r _ 2> /dev/null < "$policy/affected_cpus" ||
			echo "$1" > "$policy/scaling_governor"
	done
}

# lifebank_load [SETTING=VALUE...]: load the module, give each core its zone
# where there are several, and wait until CPU 0 is counted.
lifebank_load()
{
	local setting cpu type=acpitz

	modprobe cpufreq_lifebank
	for setting; do
		put "${setting%%=*}" "${setting#*=}"
	done
	[ "$HARDWARE" = acpi ] || type=mock
	for ((cpu = 0; ZONES > 1 && cpu < CPUS; cpu += THREADS)); do
		put $cpu sensor "zone:$type#$((cpu * ZONES / CPUS))"
	done
	[ "$ZONES" = 0 ] || wait_for has 0 counted_ns '> 0'
}

# --- The hardware

# set_temp CELSIUS [CPU...]: hold the temperature, in whole degrees, of every
# core or of some.
set_temp()
{
	local cpu cpus=("${@:2}")

	if [ "$HARDWARE" = acpi ]; then
		board set held_c "$@"
		return
	fi
	[ $# -gt 1 ] || mapfile -t cpus < <(seq 0 $((CPUS - 1)))
	for cpu in "${cpus[@]}"; do
		echo $(($1 * 1000)) > "$MOCK/zone$((cpu * ZONES / CPUS))/temp_mc"
	done
}

# delivered_khz CPU: the frequency as the hardware sees it.
delivered_khz()
{
	if [ "$HARDWARE" = acpi ]; then
		board get khz "$1"
	else
		echo "$(< "$MOCK/cpu$1/khz")"
	fi
}

# runs_at CPU COMPARISON, as in: runs_at 0 '== 3600000'
runs_at()
{
	local khz

	khz=$(delivered_khz "$1")
	(("$khz $2")) || fail "CPU $1 runs at $khz kHz, want $2"
}

# load CPU PERCENT: demand that share of full speed from now on; 0 ends it.
load()
{
	local pid=$scratch/load$1

	[ ! -s "$pid" ] || kill "$(< "$pid")"
	: > "$pid"
	[ "$2" != 0 ] || return 0
	taskset -c "$1" board load "$2" &
	echo $! > "$pid"
	disown
}

# Sleep in S3 until the host wakes us, a few seconds later. A machine without
# that state suspends its devices and comes straight back.
suspend_machine()
{
	if grep -q deep /sys/power/mem_sleep; then
		echo @suspend >&3
		stty -F /dev/console -onlcr
		echo mem > /sys/power/state
		echo @resumed >&3
		return
	fi
	echo 0 > /sys/module/suspend/parameters/pm_test_delay
	echo devices > /sys/power/pm_test
	echo freeze > /sys/power/state
}

# mock [PARAMETER=VALUE...]: replace the mock hardware; kmod/ lists the parameters.
mock()
{
	[ ! -d /sys/module/lifebank_mock ] || rmmod lifebank_mock
	modprobe lifebank_mock "zones=$ZONES" "$@"
}

# --- The harness

reset_hardware()
{
	if [ "$HARDWARE" = acpi ]; then
		[ ! -d /sys/module/acpi_cpufreq ] || rmmod acpi_cpufreq
		modprobe acpi-cpufreq
		board reset
	else
		mock driver=target
	fi
	governor performance
}

# Undo what a test may have left. The module must let itself be unloaded.
clean_up()
{
	local online up

	kill -KILL -- "-$1" 2> /dev/null
	for online in "$CPU"/cpu[0-9]*/online; do
		read -r up 2> /dev/null < "$online" || continue
		[ "$up" = 1 ] || echo 1 > "$online"
	done
	[ -d /sys/module/cpufreq_lifebank ] || return 0
	rm -rf /sys/fs/bpf/lifebank
	governor performance
	rmmod cpufreq_lifebank 2> /dev/null || (wait_for rmmod cpufreq_lifebank)
}

# A warning or an oops panics the guest. This finds the reports that do not.
kernel_log_is_clean()
{
	dmesg -c > "$scratch/dmesg"
	! grep -qE 'BUG:|WARNING:|UBSAN:|Call [Tt]race:' "$scratch/dmesg"
}

run_test()
{
	local status=0

	# Job control gives the test a process group, for clean_up to end.
	set -m
	(set -e -o pipefail; cd "$scratch/work"; reset_hardware; "$1") &
	set +m
	wait $! || status=1
	clean_up $! || status=1
	kernel_log_is_clean || status=1
	[ $status = 0 ] || tail -n 60 "$scratch/dmesg"
	return $status
}

# Runs the tests named, or else all whose names match the expression in ONLY.
run_tests()
{
	local names=("$@") count=0 failed=0 name scratch

	[ $# -gt 0 ] || mapfile -t names < <(compgen -A function test_ | grep -E "${ONLY:-.}")
	echo "KTAP version 1"
	echo "1..${#names[@]}"
	for name in "${names[@]}"; do
		scratch=/tmp/$$.$((++count))
		mkdir -p "$scratch/work"
		run_test "$name" 3>&1 > "$scratch/log" 2>&1
		# shellcheck disable=SC2181 # as a condition, it would run without set -e
		if [ $? != 0 ]; then
			sed 's/^/# /' "$scratch/log"
			echo "not ok $count ${name#test_}"
			failed=1
		elif [ -e "$scratch/skipped" ]; then
			echo "ok $count ${name#test_} # SKIP $(< "$scratch/skipped")"
		else
			echo "ok $count ${name#test_}"
		fi
	done
	return $failed
}
