#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: fuzz.sh TARGET [SECONDS]
#
# Fuzz one target. Without SECONDS, or with no TARGET for all, only run the seeds
# under the sanitizers, and print TAP: each past finding is one of them.
set -uo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
cd "$TOP" || exit

seeds()
{
	printf '%s\n' selftests/fuzz/seeds/"$1"/*
	[[ $1 != logs && $1 != tables ]] || printf '%s\n' selftests/data/cases/*
	[ "$1" != config ] || find chips examples -name '*.ini' -o -name '*.conf'
}

fuzz()
{
	local corpus=$BUILD/fuzz/corpus/$1

	mkdir -p "$corpus"
	seeds "$1" | xargs cp -t "$corpus"
	"$BUILD/fuzz/$1" "$corpus" -max_total_time="$2" -max_len=4096 -len_control=10 -timeout=25 \
		-use_value_profile=1 -close_fd_mask=3 -print_final_stats=1 \
		-dict=selftests/fuzz/words.dict \
		-artifact_prefix="$BUILD/fuzz/$1-"
}

run_seeds()
{
	local count=0 failed=0 target out

	for target; do
		count=$((count + 1))
		if out=$(make -s "$BUILD/sanitized/fuzz/$target" 2>&1 &&
			 seeds "$target" | xargs "$BUILD/sanitized/fuzz/$target" 2>&1 > /dev/null); then
			echo "ok $count $target"
		else
			tail -40 <<< "$out" | sed 's/^/# /'
			echo "not ok $count $target"
			failed=1
		fi
	done
	echo "1..$count"
	return $failed
}

case $# in
0) mapfile -t targets < <(ls selftests/fuzz/seeds); run_seeds "${targets[@]}" ;;
1) run_seeds "$1" ;;
*) fuzz "$@" ;;
esac
