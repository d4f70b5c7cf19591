# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For the simulator's tests.

# shellcheck source=selftests/cli/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# wave ROW_S LOAD...: a trace with these rows.
wave()
{
	local time=0 load

	echo time_s,load_percent
	for load in "${@:2}"; do
		echo "$time,$load"
		time=$((time + $1))
	done
}

of()
{
	jq ".policies.$1" out.json
}

# A figure of the run as a whole.
top()
{
	jq -r ".$1" out.json
}
