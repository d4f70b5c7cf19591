# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# More of mock.sh's machine: mission profiles, and who its cores are.

# mock_mission CPU TEMP_C:SECONDS...: whole degrees from the coolest, fully busy at
# 3600 MHz. The core must have its record, whose numbers and session this takes.
mock_mission()
{
	local folder=$MOCK_CPU/cpu$1/lifebank cell bin heat peak=${!#}

	{
		printf LBMP
		little_endian 4 1 $((52 + 28 * ($# - 1)))
		head -c 32 "$folder/record" | tail -c 20
		little_endian 8 0
		little_endian 4 $((${peak%:*} * 1000)) 0
		for cell in "${@:2}"; do
			bin=$(((${cell%:*} + 49) / 5))
			heat=$(awk "BEGIN { printf \"%d\", 2^(29 + (${cell%:*} + 50 - 5 * $bin) / 7.002) }")
			little_endian 4 $((bin << 22 | 2 << 20))
			little_endian 8 $((${cell#*:} * 10 ** 9))
			little_endian 4 "$heat" "$heat" $((3600000 << 5)) 0
		done
	} > "$folder/.mission"
	seal "$folder/.mission"
	mv "$folder/.mission" "$folder/mission"
}

# mock_numbers CPU PACKAGE GROUP CORE: those in the record that the core now has.
mock_numbers()
{
	local record=$MOCK_CPU/cpu$1/lifebank/record

	little_endian 4 "${@:2}" | dd of="$record" bs=1 seek=12 conv=notrunc status=none
	truncate -s -4 "$record"
	seal "$record"
}

# mock_arm_cpuinfo CPU=PART...: the CPUs that are online, as arm64 lists them.
mock_arm_cpuinfo()
{
	local pair

	for pair; do
		printf '%s\t: %s\n' processor "${pair%=*}" BogoMIPS 48.00 Features 'fp asimd' \
			'CPU implementer' 0x41 'CPU architecture' 8 'CPU variant' 0x2 \
			'CPU part' "${pair#*=}" 'CPU revision' 0
		echo
	done > "$LIFEBANK_ROOT/proc/cpuinfo"
}
