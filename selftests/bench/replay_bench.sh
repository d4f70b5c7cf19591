#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Replay's rows for each second of CPU, and its memory for a log ten times as long.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

rows=3000000
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

awk -v rows=$rows 'BEGIN {
	print "time_s,load_percent,temp_c,freq_mhz,voltage_v"
	for (i = 0; i < rows; i++)
		printf "%.1f,%.1f,%.1f,%d,%.3f\n", i / 10, 100 * rand(), 40 + 55 * rand(),
			1200 + 2400 * rand(), 0.8 + 0.4 * rand()
}' > "$scratch/long.csv"
head -n $((rows / 10 + 1)) "$scratch/long.csv" > "$scratch/short.csv"

# Prints the user and system seconds, and the peak in KiB.
measure()
{
	{ /usr/bin/time -f '%U %S %M' "$BUILD/lifebank" replay --qual-voltage 1.2 "$@" > /dev/null; } 2>&1
}

(measure "$scratch/short.csv"; measure "$scratch/long.csv") | awk -v rows=$rows '
	NR == 1 { short = $3 }
	END {
		speed = rows / ($1 + $2) / 1e6
		printf "replay, rows a second of CPU / 1 million: %.2f (target: 1 or more)\n", speed
		printf "replay, memory at %d rows / at %d: %.2f, %d KiB (target: 1)\n",
			rows, rows / 10, $3 / short, $3
		exit speed < 1 || $3 > 1.1 * short
	}'
