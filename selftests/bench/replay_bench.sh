#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Replay's speed and memory: on a long log, and on a fleet's answers from Prometheus.
#
#   BASELINE  another build of the command, such as the last release, to compare with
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

# measure COMMAND ARGUMENT...: prints the least CPU seconds of nine runs, and the peak in KiB.
# In a virtual machine, the kernel's time for the same memory varies fourfold.
measure()
{
	for _ in {1..9}; do
		{ /usr/bin/time -f '%U %S %M' "$1" replay "${@:2}" > /dev/null; } 2>&1
	done | awk 'NR == 1 || $1 + $2 < least { least = $1 + $2 } END { print least, $3 }'
}

# answer HOSTS NAME LOW SPREAD: 30 days at five minutes. Ten histories take turns among the hosts.
answer()
{
	awk -v hosts="$1" -v name="$2" -v low="$3" -v spread="$4" 'BEGIN {
		for (k = 0; k < 10; k++)
			for (i = 0; i <= 8640; i++)
				values[k] = values[k] sprintf("%s[%d,\"%.3f\"]", i ? "," : "",
					1700000000 + 300 * i, low + spread * rand())
		printf "{\"status\":\"success\",\"data\":{\"resultType\":\"matrix\",\"result\":["
		for (h = 0; h < hosts; h++) {
			printf "%s{\"metric\":{\"__name__\":\"%s\",", h ? "," : "", name
			printf "\"instance\":\"web%d:9100\"},\"values\":[%s]}", h, values[h % 10]
		}
		print "]}}"
	}' > "$scratch/$2.json"
}

fleet()
{
	answer "$1" temp_c 40 55
	answer "$1" load_percent 0 100
	answer "$1" freq_mhz 1200 2400
	measure "$BUILD/lifebank" "$scratch"/*.json
}

short=$(measure "$BUILD/lifebank" --qual-voltage 1.2 "$scratch/short.csv")
long=$(measure "$BUILD/lifebank" --qual-voltage 1.2 "$scratch/long.csv")
before=${BASELINE:+$(measure "$BASELINE" --qual-voltage 1.2 "$scratch/long.csv")}
few=$(fleet 100)
many=$(fleet 1000)

echo "$short $long $few $many $before" | awk -v rows=$rows '{
	speed = rows / $3 / 1e6
	printf "replay, rows a second of CPU / 1 million: %.2f (target: 1 or more)\n", speed
	printf "replay, memory at %d rows / at %d: %.2f, %d KiB (target: 1)\n",
		rows, rows / 10, $4 / $2, $4
	if ($9)
		printf "replay, time / the baseline: %.2f (target: 1.1 or less)\n", $3 / $9
	printf "replay, time of 1,000 hosts / 100: %.1f, %.1f s (target: 12 or less)\n", $7 / $5, $7
	printf "replay, memory of 1,000 hosts / 1 GiB: %.2f (target: under 1)\n", $8 / 2 ^ 20
	exit speed < 1 || $4 > 1.1 * $2 || $9 && $3 > 1.1 * $9 || $7 > 12 * $5 || $8 >= 2 ^ 20
}'
