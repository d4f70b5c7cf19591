# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests with Debian's Prometheus, started here on loopback on a port that the kernel picks.

# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/../cli/lib.sh"

PATH=$("$TOP/scripts/fetch-prometheus.sh"):$PATH || exit
fleet=$(mktemp -d)
servers=()
trap 'kill "${servers[@]}" 2> /dev/null; wait; rm -rf "$fleet"' EXIT

# eventually COMMAND...: for two minutes.
eventually()
{
	local deadline=$((SECONDS + 120))

	until ("$@") > "$fleet/attempt" 2>&1; do
		[ $SECONDS -lt $deadline ] || fail "timed out on $*: $(tail "$fleet"/{attempt,*.log})"
		sleep 0.2
	done
}

# serve NAME COMMAND...: start a server, and set address to where it listens.
serve()
{
	local listening='msg="Listening on" address=\K127\.0\.0\.1:[0-9]+'

	"${@:2}" --web.listen-address=127.0.0.1:0 > "$fleet/$1.log" 2>&1 &
	servers+=($!)
	eventually grep -qP "$listening" "$fleet/$1.log"
	address=$(grep -oP "$listening" "$fleet/$1.log")
}

query()
{
	no_proxy=127.0.0.1 promtool query instant -o json "http://$address" "$1"
}

value()
{
	query "$1" | jq -r '.[].value[1]'
}

# dashboard_queries HOST: "instant" or "range", a tab and the query, with HOST chosen.
dashboard_queries()
{
	jq -r --arg host "$1" '.panels[].targets[]? | (if .instant then "instant" else "range" end) +
		"\t" + (.expr | gsub("\\$instance"; ".*") | gsub("\\$host"; $host))' \
		"$TOP/monitoring/dashboard.json"
}
