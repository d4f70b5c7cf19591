#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A guest test must not run on a real machine. None is started here to find out.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

test_the_library_ends_a_script_outside_the_guest()
{
	local status=0

	bash -c '. "$1"; touch reached' - "$TOP/selftests/guest/lib.sh" > said || status=$?
	equal $status 4
	[ ! -e reached ]
	grep '^1\.\.0 # SKIP .*guest' said
}

# Its first command takes in the library, or a file of which the same is true.
starts_with_the_library()
{
	local first

	first=$(grep -vEm1 '^(#|$)' "$1")
	[[ $first =~ ^\.\ \".*[\)}]/([a-z./]*\.sh)\"$ ]] || fail "$1 starts with: $first"
	first=${1%/*}/${BASH_REMATCH[1]}
	[[ $first -ef $TOP/selftests/guest/lib.sh ]] || starts_with_the_library "$first"
}

test_every_guest_test_starts_with_the_library()
{
	local file

	for file in "$TOP"/selftests/{guest,debug}/*_test.sh "$TOP"/selftests/bench/*_guest.sh; do
		starts_with_the_library "$file"
	done
}

run_tests "$@"
