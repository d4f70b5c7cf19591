#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# lifebank profile, on records that are put together here from the documented layout.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/cli/mock.sh
. "$(dirname "$0")/mock.sh"

# Nine days' learning, with only the week trusted: a load of 20%, but on Fridays
# from 09:00 UTC an hour at 80%, held throughout. The stored week starts on Thursday.
busy_friday()
{
	local one=$((1 << 24)) hour

	little_endian 1 "${1:-1}"
	little_endian 8 $((9 * 86400 * 10 ** 9)) $((3600 * 10 ** 9))
	little_endian 4 0 0 0 0 0 0 0 0 $((one / 5)) $((one / 168)) $one $one 0
	head -c $((24 * 11)) /dev/zero
	for ((hour = 0; hour < 168; hour++)); do
		if [ $hour = 33 ]; then
			printf '\xff\xff\xff\xff\xff\xff\xff\xff\xcc\xff\x02'
		else
			printf '\0\0\0\0\0\0\0\0\x33\0\x01'
		fi
	done
}

# add_profile CPU COMMAND...: put the command's output into the core's record.
add_profile()
{
	local record=$MOCK_CPU/cpu$1/lifebank/record

	"${@:2}" > profile
	{
		head -c 8 "$record"
		little_endian 4 $((140 + $(wc -c < profile)))
		head -c 136 "$record" | tail -c 124
		cat profile
	} > longer
	seal longer
	mv longer "$record"
}

two_cores()
{
	mock_machine 2 2
	mock_records 1 100 400
	add_profile 1 busy_friday "$@"
}

test_the_week_is_shown_from_monday()
{
	two_cores
	lifebank profile --cpu 3 > out
	grep -q '^CPU 1 has learned for 9 d.*A hot phase lasts about 1 h' out
	equal "$(awk '$1 == "Fri" { print $10, $11, $12 }' out | xargs)" "20 80 20 0 99 0"
	equal "$(awk '$1 == "Mon" { print $11 }' out | xargs)" "20 0"
	equal "$(lifebank profile)" "CPU 0 has learned nothing yet."
}

test_json_has_every_core_and_hour()
{
	two_cores
	lifebank profile --json > out
	equal "$(jq -c '[.cores[] | [.cpu, .learned_s, .hot_phase_s, (.week | length)]]' out)" \
		'[[0,0,null,0],[1,777600,3600,168]]'
	equal "$(jq -c '[.cores[1].week[] | select(.load > 0.5) | .day, .hour_utc, .seen]' out)" \
		'["Fri",9,2]'
	near "$(jq '.cores[1].trust.week' out)" 1 0.01
	near "$(jq '.cores[1].week[105].bands[7]' out)" 1 0.01
}

test_failures_name_their_cause()
{
	two_cores 2
	refused 1 'profile of CPU 1' profile --json
	refused 1 'CPU 9 has no account' profile --cpu 9
	refused 2 --cpu profile --cpu x
	rm -r "$MOCK_CPU/lifebank"
	refused 1 'not loaded' profile
}

run_tests "$@"
