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

test_every_guest_test_starts_with_the_library()
{
	local file first

	for file in "$TOP"/selftests/{guest,debug}/*_test.sh "$TOP"/selftests/bench/*_guest.sh; do
		first=$(grep -vEm1 '^(#|$)' "$file")
		[[ $first =~ ^\.\ .*\)/(.*lib\.sh)\"$ &&
		   ${file%/*}/${BASH_REMATCH[1]} -ef $TOP/selftests/guest/lib.sh ]] ||
			fail "$file starts with: $first"
	done
}

run_tests "$@"
