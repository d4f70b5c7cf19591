#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: check.sh PROGRAM... [--beside PROGRAM...]
#
# Run programs that print TAP or KTAP, and add up their results. A program that
# fails without saying which test did, or that reports no test, is one failure.
# Those after --beside run meanwhile, and are shown afterwards. That is for the
# guests: one runs at a time, and keeps only one core busy.
set -uo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

export CMOCKA_MESSAGE_OUTPUT=TAP
passed=0 skipped=0 failures=()
logs=$(mktemp -d)
trap 'jobs -p | xargs -r kill 2> /dev/null; rm -rf "$logs"' EXIT

# run LANE PROGRAM...: leave each one's output and exit status in $logs.
run()
{
	local program start log count=1000

	for program in "${@:2}"; do
		start=$SECONDS log=$logs/$1$((count++))
		echo "# ${program#"$TOP"/}"
		# Tests send signals, which nohup or a background job would leave ignored.
		env --default-signal "$program" < /dev/null 2>&1 | tee "$log.out"
		echo "${PIPESTATUS[0]} ${program#"$TOP"/}" > "$log.end"
		echo "# ${program#"$TOP"/} took $((SECONDS - start)) s"
	done
}

first=()
while [ $# -gt 0 ] && [ "$1" != --beside ]; do
	first+=("$1")
	shift
done
run b "${@:2}" > "$logs/beside" &
(
	[ $# -le 1 ] || renice -n 10 $BASHPID > /dev/null
	run a "${first[@]}"
)
tail -n +1 -f --pid $! "$logs/beside"

ends=("$logs"/*.end)
[ ${#ends[@]} = $((${#first[@]} + ($# ? $# - 1 : 0))) ] || failures+=("a program was not run")
for end in "${ends[@]}"; do
	read -r status name < "$end"
	log=${end%.end}.out
	ok=$(grep -ac '^ok ' "$log")
	skips=$(grep -aciE '^(not )?ok .*# skip' "$log")
	mapfile -t bad < <(grep -a '^not ok ' "$log" | grep -avi '# skip')
	passed=$((passed + $(grep -a '^ok ' "$log" | grep -acvi '# skip')))
	skipped=$((skipped + skips))
	if [ ${#bad[@]} -gt 0 ]; then
		failures+=("${bad[@]/#/$name: }")
	elif [ "$status" != 0 ] || [ $((ok + skips)) = 0 ]; then
		failures+=("$name: exit status $status after $ok tests")
	fi
done

[ ${#failures[@]} = 0 ] || printf 'FAILED %s\n' "${failures[@]}"
summary="$passed passed, ${#failures[@]} failed"
[ $skipped = 0 ] || summary+=", $skipped skipped"
echo "$summary"
[ ${#failures[@]} = 0 ]
