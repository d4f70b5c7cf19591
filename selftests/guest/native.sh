# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests of the module on the made-up registers of selftests/native/kmod.

# shellcheck source=selftests/guest/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

# shellcheck disable=SC2034 # the tests use it
REGISTERS=/sys/module/lifebank_native/parameters

native()
{
	modprobe lifebank_native "$@"
}

# status CELSIUS...: IA32_THERM_STATUS, valid, for a TjMax of 100 C.
status()
{
	local celsius values=()

	for celsius; do
		values+=($((1 << 31 | (100 - celsius) << 16)))
	done
	(IFS=,; echo "${values[*]}")
}

intel()
{
	native target=$((100 << 16)) "package_status=$(status 80)" \
		"status=$(status 61 62 63 64)" "$@"
}
