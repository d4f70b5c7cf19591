#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: run-all.sh COMMAND...
#
# Run each command, whatever became of those before it. Then say how each one
# ended, and fail if any did.
set -uo pipefail

results=() failed=0
for command; do
	start=$SECONDS verdict=passed
	echo "# $command"
	bash -c "$command" < /dev/null || verdict=FAILED failed=1
	results+=("$verdict in $((SECONDS - start)) s: $command")
done
printf '%s\n' "${results[@]}"
exit $failed
