# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests that run in a guest; Documentation/testing.rst describes their
# header. A test is a function named test_*, and the file ends with run_tests.
# Each starts under `set -e` in an empty folder, on a cold board with a cpufreq
# driver, the performance governor and no lifebank.

# These tests load modules and move limits, which nobody's own machine should suffer.
if [ ! -e /etc/guest ] || ! grep -qw lifebank_guest /proc/cmdline; then
	echo "1..0 # SKIP this test runs only in the guest of scripts/guest.sh"
	exit 4
fi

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

# linux_before MAJOR MINOR
linux_before()
{
	local major minor

	IFS=.- read -r major minor _ < /proc/sys/kernel/osrelease
	((major * 1000 + minor < $1 * 1000 + $2))
}

# From Linux 7.2 the kernel counts idle time in whole ticks unless the tick has
# stopped. A partial load repeats at every tick, so it then reads as all or nothing.
needs_exact_idle_time()
{
	linux_before 7 2 || skip "this kernel counts short idle times in ticks"
}

needs_cgroup_charging()
{
	[ -e /sys/kernel/btf/vmlinux ] || skip 'this kernel has no BTF'
	! linux_before 5 17 || skip 'this kernel has no bpf_loop'
}

needs_siblings()
{
	[ "$(< $CPU/cpu0/topology/thread_siblings_list)" != 0 ] || skip 'this kernel sees no threads'
}

needs_nohz_full()
{
	[ -e $CPU/nohz_full ] || skip 'this kernel has no nohz_full'
}

is_debug_kernel()
{
	[ -e /proc/lockdep_stats ]
}

# unless_debug CHECK...: for a figure that takes the test's load to be the only
# one. Under the sanitizers the kernel's own work is a load too.
unless_debug()
{
	is_debug_kernel || "$@"
}

# note TEXT: a figure that is shown even when the test passes.
note()
{
	echo "# $*" >&3
}

# calc FORMAT EXPRESSION: print one of awk's.
calc()
{
	awk -v format="$1" "BEGIN { printf format, ($2) }"
}

# send_file FILE: copy it to $GUEST_OUT on the host.
send_file()
{
	echo "@file ${1##*/} $(base64 "$1" | tr -d '\n')" >&3
}

# A new process costs the emulator more than a second of sleep does, so what
# tests do most often starts none. Nobody writes to this pipe.
exec {silence}<> <(:)

sleep()
{
	read -rt "$1" -u $silence || true
}

# wait_for COMMAND...: try again until it succeeds, for a minute of the guest's time.
wait_for()
{
	local deadline=$((SECONDS + 60 * TIMEOUT_SCALE)) pause=10 out

	until out=$("$@" 2>&1); do
		[ $SECONDS -lt $deadline ] || fail "timed out on: $*${out:+: $out}"
		sleep 0.$pause
		pause=$((pause < 66 ? pause * 3 / 2 : pause))
	done
}

# --- The module

# fetch [CPU] FILE: read a setting, or a file of that CPU's account, into REPLY.
fetch()
{
	local path=$LB/$1

	[ $# = 1 ] || path=$CPU/cpu$1/lifebank/$2
	read -r < "$path" || fail "cannot read $path"
}

# get [CPU] FILE: print it.
get()
{
	fetch "$@"
	echo "$REPLY"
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
	fetch "${@:1:$#-1}"
	[ "$REPLY" = "${!#}" ] || fail "${*:1:$#-1} is '$REPLY', want '${!#}'"
}

# has CPU FILE COMPARISON, as in: has 0 cap_khz '< 3600000'
has()
{
	fetch "$1" "$2"
	(("$REPLY $3")) || fail "$1 $2 is $REPLY, want $3"
}

# refuses [CPU] FILE VALUE MESSAGE: the write fails with that error.
refuses()
{
	local message

	! put "${@:1:$#-1}" 2> "$scratch/error" || fail "accepted: ${*:1:$#-1}"
	read -r message < "$scratch/error"
	[[ $message == *"${!#}" ]] || fail "${*:1:$#-1}: $message, want ${!#}"
}

# has_no CPU FILE: the value does not exist.
has_no()
{
	local out

	! out=$(get "$1" "$2" 2>&1) || fail "$2 of CPU $1 is $out, want none"
	[[ $out == *'No data available'* ]] || fail "$out"
}

# advances CPU FILE [MS]: wait until a sum has grown by so much, by default 300.
advances()
{
	fetch "$1" "$2"
	wait_for has "$1" "$2" "> $REPLY + ${3:-300} * 1000000"
}

# wears_at CPU RATE_PPM TOLERANCE. One sample can catch a hiccup, so wait for it.
wears_at()
{
	near "$(get "$1" rate_ppm)" "$2" "$3"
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

workers_idle()
{
	! grep -qs '^[0-9]* (kworker.*) [RD] ' /proc/[0-9]*/stat
}

# lifebank_load [SETTING=VALUE...]: load the module, give each core its zone
# where there are several of one name, and wait until CPU 0 is counted.
lifebank_load()
{
	local setting cpu type=acpitz alike=$ZONES

	modprobe cpufreq_lifebank
	# 32-bit Arm frees the init text with a TLB flush that takes QEMU seconds, and
	# long enough for a soft lockup if the other CPUs spin in stop_machine() meanwhile.
	[[ $HOSTTYPE != arm || $CPUS == 1 ]] || wait_for workers_idle
	for setting; do
		put "${setting%%=*}" "${setting#*=}"
	done
	[ "$HARDWARE" != mock ] || type=mock
	[ ! -d /sys/module/lifebank_soc ] || alike=1
	for ((cpu = 0; alike > 1 && cpu < CPUS; cpu += THREADS)); do
		put $cpu sensor "zone:$type#$((cpu * ZONES / CPUS))"
	done
	[ "$ZONES" = 0 ] || wait_for has 0 counted_ns '> 0'
}

lifebank_unload()
{
	governor performance
	rmmod cpufreq_lifebank
}

# --- The hardware

# set_temp CELSIUS [CPU...]: hold the temperature, in whole degrees, of every
# core or of some.
set_temp()
{
	local cpu cpus=("${@:2}")

	if [ "$HARDWARE" != mock ]; then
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
	if [ "$HARDWARE" != mock ]; then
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
	(("$khz $2")) || fail "CPU $1 runs at $khz kHz, want $2; its limit is $(
		cpufreq "$1" scaling_max_freq)"
}

# set_boost 0|1: the machine's one switch, as an administrator moves it.
set_boost()
{
	if [ -e $CPU/intel_pstate/no_turbo ]; then
		echo $((!$1)) > $CPU/intel_pstate/no_turbo
	else
		echo "$1" > $CPU/cpufreq/boost
	fi
}

# boost_is 0|1 [CPU]: that switch, or how all the switches together stand for one CPU.
boost_is()
{
	local on own=$CPU/cpu${2:-}/cpufreq/boost

	if [ -e $CPU/intel_pstate/no_turbo ]; then
		read -r on < $CPU/intel_pstate/no_turbo
		on=$((!on))
	else
		read -r on < $CPU/cpufreq/boost
		[[ $on == 0 || ! -e $own ]] || read -r on < "$own"
	fi
	[ "$on" = "$1" ] || fail "boost${2:+ of CPU $2} is $on, want $1"
}

# interrupts CPU: how many it has taken. Nothing else ends an idle CPU's sleep.
interrupts()
{
	awk -v cpu="CPU$1" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == cpu) column = i + 1 }
		NR > 1 && NF > column { sum += $column } END { print sum }' /proc/interrupts
}

# interrupts_during SECONDS CPU
interrupts_during()
{
	local before

	before=$(interrupts "$2")
	sleep "$1"
	echo $(($(interrupts "$2") - before))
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

# saturate CPU: load it fully, and wait for a sample that saw nothing else.
saturate()
{
	load "$1" 100
	advances "$1" counted_ns
	wait_for is "$1" busy_ppm 1000000
}

# Sleep in S3 until the host wakes us, a few seconds later. That takes the real
# clock, and a single CPU: on resume SeaBIOS starts the others without waiting
# for them, and one that a busy host holds back resets the machine. Any other
# guest goes as far as it can without the firmware, and comes straight back.
suspend_machine()
{
	echo 0 > /sys/module/suspend/parameters/pm_test_delay
	if ! grep -q deep /sys/power/mem_sleep; then
		echo devices > /sys/power/pm_test
		echo freeze > /sys/power/state
	elif [ "$CLOCK" = real ] && [ "$CPUS" = 1 ]; then
		echo @suspend >&3
		stty -F /dev/console -onlcr
		echo mem > /sys/power/state
		echo @resumed >&3
	else
		echo processors > /sys/power/pm_test
		echo mem > /sys/power/state
	fi
}

# The cap comes back after a suspend, and still lifts.
suspends_while_throttled()
{
	local cpu=$((CPUS - 1))

	set_temp 140
	lifebank_load policy=dtm
	governor lifebank
	load $cpu 100
	wait_for runs_at $cpu '== 1200000'
	suspend_machine
	advances $cpu counted_ns
	wait_for is $cpu cap_khz 1200000
	wait_for runs_at $cpu '== 1200000'
	put policy monitor
	wait_for runs_at $cpu '== 3600000'
	lifebank_unload
	equal "$(sort -u $CPU/cpu?/cpufreq/scaling_max_freq)" 3600000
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
	local driver=cpufreq_dt

	if [ "$HARDWARE" = mock ]; then
		mock driver=target
	else
		[[ $HARDWARE != @(acpi|epyc) ]] || driver=acpi_cpufreq
		[ ! -d /sys/module/$driver ] || rmmod $driver
		modprobe $driver
		[ "$HARDWARE" != epyc ] || set_boost 1
		board reset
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
	[ ! -d /sys/module/lifebank_native ] || rmmod lifebank_native
	[ -d /sys/module/cpufreq_lifebank ] || return 0
	rm -rf /sys/fs/bpf/lifebank
	(wait_for lifebank_unload)
}

# A warning or an oops panics the guest. This finds the reports that do not.
kernel_log_is_clean()
{
	local log

	dmesg -c > "$scratch/dmesg"
	log=$(< "$scratch/dmesg")
	# The stock kernel says this of QEMU's arm64 machine with threads, at each hotplug.
	[[ ! ${log//BUG: arch topology borken} =~ BUG:|WARNING:|UBSAN:|Call\ [Tt]race: ]]
}

run_test()
{
	local status=0

	# Job control gives the test a process group, for clean_up to end.
	set -m
	(
		set -eE -o pipefail
		trap 'echo "${BASH_SOURCE[0]##*/}:$LINENO: failed: $BASH_COMMAND" >&2' ERR
		cd "$scratch/work"
		[[ $HARDWARE != epyc || -d /sys/module/lifebank_msrs ]] ||
			skip 'the board cannot stand in for the MSRs of this kernel'
		reset_hardware
		"$1"
	) &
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
