#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The manual's walks from data to a running configuration, with the manual's own commands.
# shellcheck source=selftests/cli/daemon.sh
. "$(dirname "$0")/daemon.sh"
# shellcheck source=selftests/cli/replay_lib.sh
. "$(dirname "$0")/replay_lib.sh"

# day FILE QUIET BUSY: temperature, MHz, volts and load. It is busy from 12 to 18 h.
day()
{
	echo time_s,temp_c,freq_mhz,voltage_v,load_percent > "$1"
	seq 0 3600 86400 | awk -v quiet="$2" -v busy="$3" \
		'{ print $1 "," ($1 >= 43200 && $1 < 64800 ? busy : quiet) }' >> "$1"
}

# commands TEXT: those of the manual's block that has TEXT, a line each.
commands()
{
	manual_block qualification "$1" | sed -e ':a; /\\$/ { N; s/\\\n//; ba }' | sed -n 's/^\$ //p'
}

# walk FILE: command N's output is in N.txt. The last must print the manual's lines,
# which then go to the daemon. Simulations take longer samples, to save time.
walk()
{
	local n=0 command

	while read -r command; do
		n=$((n + 1))
		[[ $command != 'lifebank sim'* ]] || command="lifebank_fast ${command#* } --interval 2000"
		eval "$command" > $n.txt
	done < <(commands "replay $1")
	sed -n '/^  \[lifebank\]/,/^$/s/^  //p' $n.txt > conf
	manual_block qualification "replay $1" | sed -n '/^\[lifebank\]/,$ { /./p }' | diff - conf

	machine 2
	mock_boost cpufreq/boost=0
	mock_set extrapolate=0 rating=none
	mkdir -p "$LIFEBANK_ROOT/etc"
	cp conf "$LIFEBANK_ROOT/etc/lifebank.conf"
	commands 'daemon --check' | sed 's/^sudo systemctl restart lifebank$/lifebank daemon --once/' \
		> steps
	[ "$(grep -vc '^lifebank ' steps)" = 0 ] || fail "cannot run: $(< steps)"
	eval "$(< steps)" > status.txt
	is lifebank/enforce all
}

test_a_server_with_turbo_off()
{
	day server.csv 45,1500,,20 68,3250,,95
	walk server.csv
	grep -E 'could run [0-9.]+ K warmer' 1.txt
	equal "$(grep -cE '^(no_boost|monitor|auto) .*%  ' 2.txt)" 3
	grep -E '^from the bank .* \+[1-9][0-9.]*% ' 2.txt
	is lifebank/boost bank
	is lifebank/target_life_days 2557
}

test_a_fanless_box_that_must_last_15_years()
{
	day box.csv 75,300,,15 101,1000,,100
	walk box.csv
	grep 'rating states no life that long' 1.txt
	grep 'which meets the target of 15.0 y' 2.txt
	grep 'Caveat: Life beyond the longest that the vendor states is extrapolated' 2.txt
	equal "$(grep -cE '^(fixed_step|auto) .*%  ' 3.txt)" 2
	equal "$(head -1 "$MOCK_CPU/lifebank/rating")" am335x
	is lifebank/extrapolate 1
	is lifebank/design_life_days 4167
}

test_a_desktop_owner_worried_about_voltage()
{
	day desktop.csv 40,800,0.75,5 82,5400,1.42,90
	walk desktop.csv
	grep 'Caveat: The measured voltage, up to about 1.42 V, is ignored' 1.txt
	holds "$(grep -oP 'flips at a qualification voltage of \K[0-9.]+' 1.txt) > 1.30"
	grep 'short of the target of 7.0 y' 2.txt
	grep -q '<h2>Voltage' desktop.html
	is lifebank/policy s_drm
	is cpu1/lifebank/qual_voltage_uv 1300000
}

run_tests "$@"
