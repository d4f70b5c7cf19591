#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# cpus: 4,threads=2
# clock: real
# append: sysctl.kernel.hung_task_panic=1
# timeout: 1800
#
# Do everything that can pull the ground from under the module, all at once and
# while it throttles, for STORM_S seconds. Each actor is a process that repeats
# one action, which may lose a race and then does not count. Most use only the
# shell's builtins, since a new process is slow on a debug kernel.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/../guest/lib.sh"

ACTORS=(hotplug governor driver sensor suspend setting rating restore reload read age log)
HOT_MC=110000
SETTINGS=(policy={dtm,s_drm,p_drm,auto,monitor} enforce={all,governor}
	model={ramp,em,datasheet,full} budget={pooled,strict} interval_ms={10,30,100}
	qual_temp_mc={70000,90000} max_temp_mc={0,100000} target_life_days={1826,7305}
	hot_phase_s={0,5} headroom_percent={0,400} sleep_guard={0,1}
	boost={keep,bank} extrapolate={0,1} read_isolated={0,1}
	mechanisms/tc/weight={0,1000} mechanisms/tc/cycle_period_s={0,60})
CORE_SETTINGS=(sensor={auto,feed,zone:cpu-a,zone:cpu-b} feed_temp_mc={$HOT_MC,none}
	qual_freq_khz={1500000,2000000} qual_voltage_uv={0,1100000} temp_offset_mc={0,5000})

# pick VARIABLE WORD...
pick()
{
	local words=("${@:2}")

	printf -v "$1" %s "${words[RANDOM % ${#words[@]}]}"
}

# nap MILLISECONDS: for a random time up to that.
nap()
{
	local ms=$((RANDOM % $1 + 1))

	printf -v ms %d.%03d $((ms / 1000)) $((ms % 1000))
	sleep "$ms"
}

# A broken promise, as opposed to a lost race.
broken()
{
	echo "$*" >> broken
	return 1
}

throttled()
{
	local file by

	for file in "$CPU"/cpu[0-9]*/lifebank/limited_by; do
		read -r by < "$file" && [ "$by" = lifebank ] && return
	done
	return 1
}

# A policy that cannot be read is offline or gone.
no_cap()
{
	local policy limit_khz top_khz

	for policy in "$CPU"/cpufreq/policy*; do
		read -r top_khz < "$policy/cpuinfo_max_freq" || continue
		read -r limit_khz < "$policy/scaling_max_freq" || continue
		[ "$limit_khz" = "$top_khz" ] || return 1
	done
}

# A low qualification frequency keeps the cap on while a core is blind, too.
throttle()
{
	local cpu

	put enforce all
	put policy dtm
	for ((cpu = 0; cpu < CPUS; cpu++)); do
		put $cpu qual_freq_khz 2000000
	done
}

# hardware DRIVER CPUS-IN-A-POLICY
hardware()
{
	[ ! -d /sys/module/acpi_cpufreq ] || rmmod acpi_cpufreq || return
	[ ! -d /sys/module/lifebank_mock ] || rmmod lifebank_mock || return
	mock zones=2 types=cpu-a,cpu-b opp_uv=1100000 "driver=${1/acpi/none}" "share=$2" || return
	echo $HOT_MC > "$MOCK/zone0/temp_mc"
	echo $HOT_MC > "$MOCK/zone1/temp_mc"
	[ "$1" != acpi ] || modprobe acpi-cpufreq
}

# Set load to the number of this load of the module, which is odd during a reload.
which_load()
{
	read -r load < loads && ((load % 2 == 0))
}

# age_of CPU: set age, provided that the module is still that of which_load.
age_of()
{
	local before=$load

	read -r age < "$CPU/cpu$1/lifebank/age_ns" && which_load && [ "$load" = "$before" ]
}

# copy FROM TO: in one read and one write, as a record needs.
copy()
{
	dd "if=$1" "of=$2" bs=4096 count=1 conv=notrunc
}

# A core that has been offline since the load refuses, and keeps its older record.
save()
{
	local record=$CPU/cpu$1/lifebank/record age

	[ ! -e "record$1" ] || copy "record$1" "$record" || return
	read -r age < "$CPU/cpu$1/lifebank/age_ns" && copy "$record" new_record || return
	mv new_record "record$1"
	echo "$age" > "saved_age$1"
}

# --- The actors

act_hotplug()
{
	local online=$CPU/cpu$((1 + RANDOM % (CPUS - 1)))/online up

	read -r up < "$online" && echo $((!up)) > "$online"
}

# The governor pins the module, so a reload is left a chance to win.
act_governor()
{
	local name load

	which_load || ((RANDOM % 8 == 0)) || return
	pick name lifebank lifebank lifebank performance schedutil
	echo "$name" > "$CPU/cpu$((RANDOM % CPUS))/cpufreq/scaling_governor"
}

act_driver()
{
	local driver share

	pick driver target fast setpolicy "${HARDWARE/mock/target}"
	pick share 1 2 4
	hardware "$driver" "$share"
}

act_sensor()
{
	local present=$MOCK/zone$((RANDOM % 2))/present

	echo 0 > "$present" && nap 300 && echo 1 > "$present"
}

# Under pm_test the kernel suspends as far as the level, and comes straight back.
act_suspend()
{
	local level

	pick level "${levels[@]}"
	echo "$level" > /sys/power/pm_test && echo mem > /sys/power/state
}

act_setting()
{
	local setting

	pick setting "${CORE_SETTINGS[@]}"
	put $((RANDOM % CPUS)) "${setting%=*}" "${setting#*=}"
	pick setting "${SETTINGS[@]}"
	put "${setting%=*}" "${setting#*=}" || return
	case $setting in
	policy=monitor | enforce=governor)	nap 300; throttle ;;
	esac
	return 0
}

# The next model that is set drops it.
act_rating()
{
	printf '%s\n' hot 'cell 2000000 1100000 125000 100000' 'cell 3600000 1100000 90000 50000' \
		> rating && copy rating "$LB/rating"
}

act_restore()
{
	local cpu=$((RANDOM % (CPUS / THREADS) * THREADS)) saved age load

	which_load && read -r saved < "saved_age$cpu" &&
		copy "record$cpu" "$CPU/cpu$cpu/lifebank/record" && age_of $cpu || return
	((age >= saved)) || broken "CPU $cpu was saved at $saved ns, and restored to $age"
}

act_reload()
{
	local cpu load deadline=$((SECONDS + 60 * TIMEOUT_SCALE))

	for ((cpu = 0; cpu < CPUS; cpu += THREADS)); do
		save $cpu
	done
	which_load
	echo $((load + 1)) > loads
	until governor performance; was_throttled; rmmod cpufreq_lifebank; do
		((SECONDS < deadline)) || broken "the module does not unload" || return
	done
	until no_cap; do
		((SECONDS < deadline)) || broken "a cap outlived the module" || return
		nap 100
	done
	modprobe cpufreq_lifebank || broken "the module does not load" || return
	throttle
	echo 1 > /sys/kernel/tracing/events/lifebank/enable
	echo $((load + 2)) > loads
}

act_read()
{
	cat "$CPU/cpu$((RANDOM % CPUS))"/lifebank/* "$LB"/* > /dev/null
	lifebank status --json > /dev/null
}

act_age()
{
	local cpu load age

	which_load || return
	for ((cpu = 0; cpu < CPUS; cpu++)); do
		age_of $cpu || return
		[ "${seen_load[cpu]:-}" != "$load" ] || ((age >= seen_age[cpu])) ||
			broken "the age of CPU $cpu fell from ${seen_age[cpu]} to $age ns" || return
		seen_load[cpu]=$load seen_age[cpu]=$age
	done
	((seen_age[0] > 0))
}

# Often, or the chatter of hotplug and suspend would push a report out of the log.
act_log()
{
	kernel_log_is_clean || broken "$(< "$scratch/dmesg")"
}

# --- The storm

was_throttled()
{
	throttled && capped=1 || capped=0
}

# actor NAME: leave in NAME.count how often it acted, and how often under a cap.
actor()
{
	local acted=0 under_cap=0 capped pause_ms seen_load=() seen_age=()

	case $1 in
	driver | suspend | reload | log | read)	pause_ms=6000 ;;
	hotplug | sensor | restore | rating)	pause_ms=1500 ;;
	*)					pause_ms=400 ;;
	esac
	set +e
	until [ -e stop ] || [ -e broken ]; do
		nap $pause_ms
		was_throttled
		"act_$1" && ((++acted, under_cap += capped))
	done 2> /dev/null
	echo $acted $under_cap > "$1.count"
}

storm()
{
	local name deadline=$((SECONDS + ${STORM_S:-60}))

	for name in "${ACTORS[@]}"; do
		actor "$name" &
	done
	until ((SECONDS >= deadline)) || [ -e broken ]; do
		nap 2000
	done
	touch stop
	wait
	[ ! -e broken ] || fail "$(< broken)"
}

prepare()
{
	echo 0 > loads
	# The module loader takes the hotplug lock, so no governor survives being
	# autoloaded during hotplug. This one is loaded by hand.
	echo > /proc/sys/kernel/modprobe
	echo 0 > /sys/module/suspend/parameters/pm_test_delay
	levels=(freezer devices)
	! grep -q deep /sys/power/mem_sleep || levels+=(platform processors core)

	hardware target 1
	lifebank_load
	throttle
	wait_for throttled
}

# After all that it must still count, still cap, and leave nothing behind.
check_aftermath()
{
	local cpu

	for ((cpu = 1; cpu < CPUS; cpu++)); do
		echo 1 > "$CPU/cpu$cpu/online"
	done
	# The last switch of driver may have lost its race half way.
	[ -e "$CPU/cpu0/cpufreq/scaling_driver" ] || hardware target 1
	throttle
	for ((cpu = 0; cpu < CPUS; cpu++)); do
		put $cpu sensor auto
		echo 1 > "$MOCK/zone$((cpu % 2))/present"
	done
	for ((cpu = 0; cpu < CPUS; cpu++)); do
		advances $cpu counted_ns
		wait_for is $cpu limited_by lifebank
	done
	! no_cap || fail "the cap does not show in scaling_max_freq"
	governor performance
	rmmod cpufreq_lifebank
	wait_for no_cap
	# The scan for leaks starts from the board's own driver, which the mock would block.
	rmmod lifebank_mock
}

test_storm()
{
	local name acted under_cap levels

	prepare
	storm
	for name in "${ACTORS[@]}"; do
		read -r acted under_cap < "$name.count"
		note "$name: $acted times, $under_cap of them while throttled"
		((under_cap > 0)) || fail "$name never happened while throttled"
	done
	equal "$(< /sys/power/suspend_stats/success)" "$(cut -d' ' -f1 suspend.count)"
	check_aftermath
}

run_tests "$@"
