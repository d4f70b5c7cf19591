#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What can be refused without a kernel. The guests test the rest.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/cli/mock.sh
. "$(dirname "$0")/mock.sh"

test_wrong_calls()
{
	mock_root 1
	refused 2 'attach or detach' bpf
	refused 2 'one action' bpf attach attach
	refused 2 "unknown action 'pin'" bpf pin
	refused 2 'no option for cgroups' bpf detach --cgroups
	refused 2 'not between 1 and 1048576' bpf attach --max-cgroups 0
}

test_attach_needs_the_module()
{
	mock_root 1
	refused 1 'modprobe cpufreq_lifebank' bpf attach
}

run_tests "$@"
