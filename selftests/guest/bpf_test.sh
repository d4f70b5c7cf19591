#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# cpus: 4,threads=2
# zones: 2
# append: nohz_full=3
# timeout: 120
# binaries: bpftool setpriv build/examples/starts
# files: build/bpf/examples/bpf/starts.bpf.o
#
# The pinned map of cores, as stock bpftool sees it.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

PINS=/sys/fs/bpf/lifebank

# dumped CPU FIELD: from the file "cores".
dumped()
{
	tr -d '",:' < cores | awk -v cpu="$1" -v field="$2" \
		'$1 == "key" { key = $2 } key == cpu && $1 == field { print $2 }'
}

dump_cores()
{
	bpftool map dump pinned $PINS/cores > cores
}

links()
{
	bpftool link show | grep -c '^[0-9]*:' || true
}

# Fails if a sample comes between the two readings, so the caller tries again.
map_equals_sysfs()
{
	local states=(offline blind cap_ignored overspending in_debt capped spending banking)
	local cpu field key value
	local -A sysfs

	dump_cores
	for cpu; do
		for field in state balance_ns age_ns blind_ns rate_ppm cap_khz temp_mc; do
			[ "$field ${sysfs[$cpu state]:-}" != 'temp_mc offline' ] || continue
			fetch "$cpu" $field
			sysfs[$cpu $field]=$REPLY
		done
	done
	for key in "${!sysfs[@]}"; do
		value=$(dumped "${key% *}" "${key#* }")
		[ "${key#* }" != state ] || value=${states[value]}
		equal "$key $value" "$key ${sysfs[$key]}"
	done
}

test_the_map_agrees_with_sysfs()
{
	needs_siblings
	set_temp 60 0 1
	set_temp 100 2 3
	lifebank_load
	load 2 100
	wait_for has 2 balance_ns '< 0'
	lifebank bpf attach
	put interval_ms 2000
	wait_for map_equals_sysfs 0 1 2 3
	equal "$(grep -c '"key"' cores)" 4
	holds "$(dumped 1 balance_ns) > 0 && $(dumped 3 balance_ns) < 0"
	equal "$(dumped 1 first_cpu) $(dumped 3 first_cpu) $(dumped 3 temp_mc)" '0 2 100000'

	load 2 0
	echo 0 | tee $CPU/cpu{2,3}/online
	wait_for is 3 state offline
	wait_for map_equals_sysfs 2 3
}

# Nothing reads sysfs here, which might prompt a sample.
test_idle_cores_stay_current()
{
	local before now_s cpu

	needs_siblings
	lifebank_load interval_ms=250
	lifebank bpf attach
	dump_cores
	before=$(dumped 3 balance_ns)
	sleep 3
	read -r now_s _ < /proc/uptime
	dump_cores
	for cpu in 0 1 2 3; do
		holds "$(dumped $cpu time_ns) / 1e9 > $now_s - 2 * 0.25"
	done
	holds "$(dumped 3 balance_ns) - $before > 2e9"
}

test_attach_and_detach_can_be_repeated_and_free_the_module()
{
	local map

	needs_cgroup_charging
	refused 1 'module is not loaded' bpf attach
	lifebank bpf detach
	lifebank_load
	umount /sys/fs/bpf
	equal "$(lifebank bpf attach)" "pinned $PINS/cores"
	map=$(bpftool map show pinned $PINS/cores)
	lifebank bpf attach --cgroups
	lifebank bpf attach --cgroups --json | grep -q "\"$PINS/cgroups\""
	refused 1 'room for 16384 cgroups: detach first' bpf attach --max-cgroups 20000
	equal "$(bpftool map show pinned $PINS/cores)" "$map"
	equal "$(links)" 4
	if rmmod cpufreq_lifebank; then
		fail 'the module unloaded under its tracepoint'
	fi

	lifebank bpf detach
	rmmod cpufreq_lifebank
	equal "$(links)" 0
	[ ! -e $PINS ]
	lifebank bpf detach
}

test_nothing_is_left_half_pinned()
{
	lifebank_load
	mkdir -p $PINS/cgroup_split_link
	refused 1 "$PINS/cgroup_split_link: Is a directory" bpf attach --cgroups
	equal "$(ls $PINS) $(links)" 'cgroup_split_link 0'
	rmdir $PINS/cgroup_split_link

	# What a killed attach or detach could leave.
	lifebank bpf attach
	rm $PINS/cores
	lifebank bpf attach
	equal "$(links)" 1
	dump_cores

	bpftool map create $PINS/theirs type array key 4 value 4 entries 1 name theirs
	lifebank bpf detach
	equal "$(ls $PINS)" theirs
}

test_other_users_are_refused()
{
	needs_cgroup_charging
	lifebank_load
	lifebank bpf attach --cgroups
	for words in 'bpf attach' 'bpf detach' 'status --by cgroup'; do
		# shellcheck disable=SC2086 # several words
		setpriv --reuid nobody "$LIFEBANK" $words 2> error && fail "nobody ran $words"
		grep -q 'only root may' error
	done
	equal "$(stat -c %a $PINS/{cores,cgroups} | xargs)" '600 600'
}

test_the_example_reads_the_map()
{
	local before noted

	lifebank_load
	lifebank bpf attach
	starts "$BUILD/bpf/examples/bpf/starts.bpf.o"
	before=$(get 2 balance_ns)
	taskset -c 2 /usr/bin/uname
	noted=$(bpftool map dump name starts | grep -A 2 '"uname"' | awk '/"value"/ { print $2 }')
	rm /sys/fs/bpf/starts
	has 2 balance_ns ">= $noted"
	holds "$noted >= $before && $before > 0"
}

run_tests "$@"
