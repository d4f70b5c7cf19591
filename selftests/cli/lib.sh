# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests of the command. A test is a function named test_*, run under
# `set -e` in an empty folder of its own; the file ends with run_tests.

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=${BUILD:-$TOP/build}
LIFEBANK=${LIFEBANK:-$BUILD/sanitized/lifebank}
SHARED=$TOP/../shared
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99

lifebank()
{
	"$LIFEBANK" "$@"
}

# The same without the sanitizers, for long simulations.
lifebank_fast()
{
	"$BUILD/lifebank" "$@"
}

fail()
{
	echo "$*" >&2
	exit 1
}

need_shared()
{
	[ -d "$SHARED" ] || { touch "$scratch/skipped"; exit 0; }
}

# equal GOT WANT
equal()
{
	[ "$1" = "$2" ] || fail "got '$1', want '$2'"
}

# holds EXPRESSION: one of awk's, over numbers.
holds()
{
	[[ $1 != *null* && $1 != *nan* ]] && awk "BEGIN { exit !($1) }" && return
	fail "false: $1"
}

# near GOT WANT TOLERANCE: the tolerance is absolute, or relative as in 0.5%.
near()
{
	local tolerance=$3

	[[ $3 != *% ]] || tolerance="($2) * ${3%\%} / 100"
	holds "(($1) - ($2))^2 <= ($tolerance)^2"
}

# refused STATUS TEXT ARGUMENT...: the command exits so, and its message has TEXT.
refused()
{
	local status=0 message

	message=$(lifebank "${@:3}" 2>&1 > /dev/null) || status=$?
	[ "$status" = "$1" ] || fail "exit status $status, want $1: $message"
	[[ $message == *"$2"* ]] || fail "no '$2' in: $message"
}

# Runs every test, or those named as arguments of the test file.
run_tests()
{
	local names=("$@") count=0 failed=0 name scratch status

	[ $# -gt 0 ] || mapfile -t names < <(compgen -A function test_)
	echo "1..${#names[@]}"
	for name in "${names[@]}"; do
		scratch=$(mktemp -d)
		mkdir "$scratch/work"
		(set -e -o pipefail; cd "$scratch/work"; "$name") > "$scratch/log" 2>&1
		status=$?
		count=$((count + 1))
		if [ $status = 0 ] && [ -e "$scratch/skipped" ]; then
			echo "ok $count ${name#test_} # SKIP no reference data beside the checkout"
		elif [ $status = 0 ]; then
			echo "ok $count ${name#test_}"
		else
			sed 's/^/# /' "$scratch/log"
			echo "not ok $count ${name#test_}"
			failed=1
		fi
		rm -rf "$scratch"
	done
	return $failed
}
