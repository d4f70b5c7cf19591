#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: check.sh PROGRAM...
#
# Run programs that print TAP or KTAP, and add up their results. A program that
# fails without saying which test did, or that reports no test, is one failure.
set -uo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

export CMOCKA_MESSAGE_OUTPUT=TAP
passed=0 skipped=0 failures=()
log=$(mktemp)
trap 'rm -f "$log"' EXIT

for program in "$@"; do
	name=${program#"$TOP"/}
	start=$SECONDS
	echo "# $name"
	"$program" < /dev/null 2>&1 | tee "$log"
	status=${PIPESTATUS[0]}
	echo "# $name took $((SECONDS - start)) s"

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
