#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: acpi
# kernels: 6.12
# binaries: timeout
# files: build/kselftest.tar
#
# The installed tests, under the kernel's own runner.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

install_tests()
{
	[ -z "${IN_RUNNER:-}" ] || skip "the runner is running this"
	export IN_RUNNER=1
	tar -xf /lifebank/build/kselftest.tar
	# The runner wants that of coreutils, by this path.
	ln -sf /usr/local/bin/timeout /usr/bin/timeout
}

test_the_kernels_runner_runs_the_installed_tests()
{
	install_tests
	grep -x lifebank/guest:wear_test.sh kselftest-list.txt
	lifebank_load
	./run_kselftest.sh -c lifebank/machine | tee machine
	grep -qE '^ok [0-9]+ selftests: .*machine: [a-z_]+_test.sh$' machine
	lifebank_unload

	ONLY=test_defaults ./run_kselftest.sh -t lifebank/guest:sysfs_test.sh | tee guest
	grep -x '# ok 1 defaults' guest
	grep -E '^ok 1 selftests: .*guest: sysfs_test.sh$' guest
	equal "$(cat machine guest | grep -c '^not ok')" 0
}

test_a_guest_test_elsewhere_is_a_skip_and_touches_nothing()
{
	install_tests
	lifebank_load policy=dtm
	echo 'a line to keep' > /dev/kmsg
	mv /etc/guest /etc/guest.hidden
	trap 'mv /etc/guest.hidden /etc/guest' EXIT
	./run_kselftest.sh -c lifebank/guest > log
	equal "$(grep -c '^ok .* # SKIP' log)" "$(grep -c /guest: kselftest-list.txt)"
	is policy dtm
	dmesg | grep 'a line to keep'
}

run_tests "$@"
