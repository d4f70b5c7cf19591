#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# binaries: setpriv
# files: Documentation/ABI
#
# The sysfs files against Documentation/ABI: ranges, refusals and privilege.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

ABI=(/lifebank/Documentation/ABI/*)
EINVAL='Invalid argument'
ERANGE='Numerical result out of range'
JUNK=('' junk 12x 1.5 0x10 1e3 '1 2' - --1)

all_settings()
{
	grep -r . "$LB" "$CPU"/cpu0/lifebank/{qual_*,sensor}
}

# within [CPU] FILE LEAST MOST: both ends are taken, and nothing beyond them is.
within()
{
	local file=("${@:1:$#-2}") least=${*:$#-1:1} most=${!#} before value

	before=$(get "${file[@]}")
	for value in "${JUNK[@]}"; do
		refuses "${file[@]}" "$value" "$EINVAL"
	done
	# The third is in range once cut to 32 bits.
	for value in $((least - 1)) $((most + 1)) $((most + (1 << 32))) 99999999999999999999; do
		refuses "${file[@]}" "$value" "$ERANGE"
	done
	is "${file[@]}" "$before"
	for value in "$least" "$most"; do
		put "${file[@]}" "$value"
		is "${file[@]}" "$value"
	done
	put "${file[@]}" "$before"
}

# one_of FILE WORD...
one_of()
{
	local word

	for word in "${@:2}"; do
		put "$1" "$word"
		refuses "$1" "${word}x" "$EINVAL"
		refuses "$1" "${word%?}" "$EINVAL"
		refuses "$1" "$word $word" "$EINVAL"
		refuses "$1" '' "$EINVAL"
		refuses "$1" 1 "$EINVAL"
		is "$1" "$word"
	done
}

test_defaults()
{
	local setting

	lifebank_load
	for setting in policy=auto enforce=governor model=ramp budget=pooled qual_temp_mc=90000 \
		max_temp_mc=0 design_life_days=3652 target_life_days=3652 hot_phase_s=0 \
		interval_ms=100 headroom_percent=25 feed_timeout_ms=5000 \
		voltage_exponent_ppm=422060 sleep_guard=0 sleep_latency_us=20 boost=keep \
		read_isolated=0; do
		is "${setting%=*}" "${setting#*=}"
	done
}

test_bad_words_are_refused()
{
	lifebank_load
	one_of policy monitor dtm s_drm p_drm auto
	one_of enforce all governor
	one_of model em datasheet full ramp
	one_of budget strict pooled
	one_of boost bank keep
}

test_bad_settings_are_refused()
{
	local before

	lifebank_load model=em design_life_days=366 target_life_days=366
	before=$(all_settings)
	within qual_temp_mc 0 150000
	within hot_phase_s 0 31622400
	within interval_ms 10 10000
	within headroom_percent 0 400
	within feed_timeout_ms 100 600000
	within voltage_exponent_ppm 0 2000000
	within sleep_guard 0 1
	within read_isolated 0 1
	within sleep_latency_us 1 1000000
	equal "$(all_settings)" "$before"

	# Each end of one life needs the other within a factor of 100.
	for file in design_life_days target_life_days; do
		refuses $file 0 "$ERANGE"
		refuses $file 36526 "$ERANGE"
		refuses $file junk "$EINVAL"
	done
	refuses max_temp_mc 150001 "$ERANGE"
	refuses max_temp_mc -1 "$ERANGE"
	refuses max_temp_mc junk "$EINVAL"
	equal "$(all_settings)" "$before"
}

test_bad_constants_are_refused()
{
	local before in=mechanisms/tc

	lifebank_load qual_temp_mc=150000
	before=$(all_settings)
	within $in/weight 0 1000
	within $in/activation_uev 0 2000000
	within $in/activation_mev_k 0 200000
	within $in/temp_exponent_ppm 0 10000000
	within $in/stress_free_mc 175000 1000000
	within $in/stress_exponent_ppm 0 10000000
	within $in/field_exponent_ppm 0 120000000
	within $in/field_slope_ppm 0 200000
	within $in/current_exponent_ppm 0 10000000
	within $in/per_volt_ppm 0 100000000
	within $in/swing_exponent_ppm 0 12000000
	within $in/cycle_period_s 0 31622400
	within $in/needs_current 0 1
	within mechanisms/em/ambient_mc -50000 150000
	equal "$(all_settings)" "$before"
}

test_bad_writes_to_a_core_are_refused()
{
	local before value

	lifebank_load
	within 0 qual_freq_khz 10000 20000000
	within 0 qual_voltage_uv 300000 2000000
	before=$(all_settings)
	for value in "${JUNK[@]}"; do
		refuses 0 feed_temp_mc "$value" "$EINVAL"
		refuses 0 sensor "$value" "$EINVAL"
	done
	for value in -50001 150001 4294948000; do
		refuses 0 feed_temp_mc $value "$ERANGE"
	done
	for value in intel amd zone zone: zone:nowhere 'zone:acpitz#1' feed:x none; do
		refuses 0 sensor "$value" "$EINVAL"
	done
	refuses 0 record junk 'Bad message'
	equal "$(all_settings)" "$before"
}

test_contradictory_pairs_are_refused()
{
	local before

	lifebank_load max_temp_mc=95000
	before=$(all_settings)
	refuses max_temp_mc 89999 "$EINVAL"
	refuses qual_temp_mc 95001 "$EINVAL"
	refuses qual_temp_mc 25000 "$EINVAL"
	refuses mechanisms/tc/ambient_mc 90000 "$EINVAL"
	refuses target_life_days 36 "$EINVAL"
	refuses design_life_days 36 "$EINVAL"
	equal "$(all_settings)" "$before"

	put model em
	put qual_temp_mc 20000
	before=$(all_settings)
	refuses mechanisms/em/weight 0 "$EINVAL"
	refuses model ramp "$EINVAL"
	equal "$(all_settings)" "$before"
}

# Recounting the hot seconds by any of these would move the age by seconds.
test_new_settings_keep_the_age()
{
	local age setting

	set_temp 120
	lifebank_load
	wait_for has 1 age_ns '> 10000000000'
	set_temp 0
	wait_for is 1 temp_mc 0
	age=$(get 1 age_ns)
	for setting in model=em qual_temp_mc=125000 model=datasheet design_life_days=1000 \
		model=ramp; do
		put "${setting%=*}" "${setting#*=}"
		advances 1 counted_ns
		has 1 age_ns ">= $age"
		has 1 age_ns "< $age + 50000000"
	done
	put 1 qual_freq_khz 5000000
	advances 1 counted_ns
	near "$(get 1 age_ns)" "$age" 0.5%
}

# Prints the ABI's name for each file, and then its path.
all_files()
{
	find "$LB" "$CPU/cpu1/lifebank" -type f |
		sed -E 'h; s|/cpu1/|/cpuN/|; s|mechanisms/[^/]+|mechanisms/<name>|
			s|age_[a-z]+_ns|age_<name>_ns|; G; s|\n| |' | sort
}

test_every_file_is_documented()
{
	lifebank_load
	all_files | cut -d ' ' -f 1 | sort -u > present
	awk '$1 == "What:" && $2 !~ /\/$/ { print $2 }' "${ABI[@]}" | sort > documented
	diff documented present
}

as_nobody()
{
	setpriv --reuid 65534 --regid 65534 --clear-groups bash -c "$1"
}

test_only_root_changes_anything()
{
	lifebank_load
	find "$LB" "$CPU"/cpu*/lifebank -type f > files
	holds "$(wc -l < files) > 100"
	# shellcheck disable=SC2016 # the other shell expands these
	equal "$(as_nobody 'while read -r file; do
		true 2> /dev/null > "$file" && echo "$file"; done; echo tried' < files)" tried
}

test_others_read_all_but_the_side_channels()
{
	lifebank_load
	awk '$1 == "What:" { names = names $2 "\n" }
		$1 == "Description:" { if ($2 == "(root)" || $2 == "Write") printf "%s", names
			names = "" }' "${ABI[@]}" | sort > private
	grep -q /temp_mc private
	# shellcheck disable=SC2016 # the other shell expands these
	all_files | as_nobody 'while read -r name file; do
		true 2> /dev/null < "$file" || echo "$name"; done' | sort -u > unreadable
	diff private unreadable
}

run_tests "$@"
