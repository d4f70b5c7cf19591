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

run_tests "$@"
