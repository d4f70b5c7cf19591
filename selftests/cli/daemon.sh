# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests that run the daemon on a mock machine.

# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/cli/mock.sh
. "$(dirname "$0")/mock.sh"

# machine ARGUMENT...: mock_machine, with 90000 s in hand on each core.
machine()
{
	mock_machine "$@"
	mock_records 1 10000 100000
}

# configure LINE...: the short feed timeout makes the daemon tick fast.
configure()
{
	printf '%s\n' 'feed_timeout_ms = 150' "$@" '[daemon]' "ledger = $PWD/ledger" > conf
}

once()
{
	lifebank daemon --config conf --once 2> log
}

# traced OPTION...: from now on, start the daemon under strace, which leaks cannot be sought under.
traced()
{
	tracer=(env "ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0" strace -D -f -o trace "$@")
}

start()
{
	"${tracer[@]}" "$LIFEBANK" daemon --config conf 2> log &
	pid=$!
	trap 'cat log; kill -KILL $pid' EXIT
	eventually test -e ledger
}

# stop SIGNAL
stop()
{
	trap - EXIT
	kill "-$1" "$pid"
	wait "$pid" || [ "$1" = KILL ]
	pid=
}

switcher()
{
	pgrep -P "$pid" -x lifebank-boost
}

# Both processes at once, so that neither can tidy up.
kill_service()
{
	local child

	child=$(switcher)
	kill -STOP "$pid" "$child"
	kill -KILL "$child"
	stop KILL
}

eventually()
{
	local deadline=$((SECONDS + 60))

	until "$@"; do
		[ $SECONDS -lt $deadline ] || fail "never: $*"
		sleep 0.05
	done
}

# is FILE VALUE: a file under the CPU folder.
is()
{
	[ "$(< "$MOCK_CPU/$1")" = "$2" ]
}
