#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

commands()
{
	lifebank --help | awk '/^  [a-z]/ { print $1 }'
}

test_wrong_calls_exit_2()
{
	refused 2 Usage:
	refused 2 "unknown command 'frobnicate'" frobnicate
	for command in $(commands); do
		refused 2 "lifebank $command --help" "$command" --no-such-option
	done
}

test_every_command_has_help()
{
	for command in $(commands); do
		lifebank "$command" --help > help
		grep -q "^Usage: lifebank $command" help
		lifebank "$command" -h | cmp help -
	done
	lifebank --version | grep -qE '^lifebank [0-9]+\.[0-9]+\.[0-9]+$'
}

test_arguments_cannot_drive_the_terminal()
{
	refused 2 '\x1b[2J' $'\e[2J'
}

test_lost_output_is_a_failure()
{
	local status=0

	lifebank --help > /dev/full 2> error || status=$?
	equal $status 1
	grep -q 'No space left' error
}

test_the_option_at_fault_is_the_one_named()
{
	refused 2 'unknown option -b' status --json -by core
	refused 2 'unknown option --jsno' status --by core --jsno
	refused 2 '--json takes no value' status --json=yes
	refused 2 '--by needs a value' status --json --by
}

# An option may take the first --wrong as its value. The second ends the call, so nothing runs.
test_every_option_in_the_help_exists()
{
	for command in $(commands); do
		for option in $(lifebank "$command" --help | grep -oE -- '^  --[a-z-]+'); do
			lifebank_fast "$command" "$option" --wrong --wrong 2>> errors || true
		done
	done
	equal "$(grep 'unknown option' errors | sort -u)" 'lifebank: unknown option --wrong'
}

test_numbers_are_checked()
{
	refused 2 "--cpu: '1.5' is not a whole number" profile --cpu 1.5
	refused 2 "--cpu: '1x' is not a number" profile --cpu 1x
	refused 2 "--cpu: 'nan' is not a number" profile --cpu nan
}

run_tests "$@"
