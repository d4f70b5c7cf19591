# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests of selftests/machine. An emulated CPU is as fast at one frequency as at
# another, so each test supplies the work, and measures it as the hardware does.

# shellcheck source=selftests/guest/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

MACHINE_TEST=$TOP/selftests/machine/machine_test.sh
export LIFEBANK_SECONDS=8 LIFEBANK_CPU=1

# work_is LINE...: of a script.
work_is()
{
	printf '%s\n' '#!/bin/sh' "$@" > work
	chmod +x work
	export LIFEBANK_WORK=$PWD/work
}

# examine ARGUMENT...: run it, and print a character for each test: . passed, s skipped, F failed.
examine()
{
	local status=0

	"$MACHINE_TEST" "$@" > tap || status=$?
	cat tap >&2
	awk '/^not ok/ { printf "F" } /^ok/ { printf (/# SKIP/ ? "s" : ".") }' tap
	echo " $status"
}

# Every limit and switch.
settings()
{
	grep -s . $CPU/cpufreq/{boost,policy*/{boost,scaling_max_freq}} || true
}

settings_are()
{
	equal "$(settings)" "$1"
}
