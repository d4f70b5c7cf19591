#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: add-to-kernel.sh KERNEL-SOURCE
#
# Add the driver to a kernel's tree, or bring it up to date there. Then set
# CPU_FREQ_GOV_LIFEBANK to y or m, and if you like CPU_FREQ_DEFAULT_GOV_LIFEBANK.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

[ $# = 1 ] || die "name the folder of a kernel's source"
kernel=$1
folder=$kernel/drivers/cpufreq
grep -qs '^config CPU_FREQ_DEFAULT_GOV_PERFORMANCE' "$folder/Kconfig" ||
	die "$kernel is not a kernel's source: drivers/cpufreq/Kconfig has no default governors"

# sources TREE: the driver's, less what a build leaves among them.
sources()
{
	(cd "$1" && find drivers/cpufreq/lifebank include/lifebank -type f \
		\( -name '*.[ch]' -o -name Kconfig \) ! -name probed.h ! -name '*.mod.c')
}

# Only a file that differs is written, so that make rebuilds just what it must.
mkdir -p "$folder/lifebank" "$kernel/include/lifebank"
sources "$kernel" | while read -r file; do
	[ -e "$TOP/$file" ] || rm "$kernel/$file"
done
sources "$TOP" | while read -r file; do
	install -C -D -m 644 "$TOP/$file" "$kernel/$file"
done
install -C -m 644 "$TOP/Kbuild" "$folder/lifebank/"

# shellcheck disable=SC2016 # make expands this
grep -q LIFEBANK "$folder/Makefile" ||
	echo 'obj-$(CONFIG_CPU_FREQ_GOV_LIFEBANK) += lifebank/' >> "$folder/Makefile"
grep -q LIFEBANK "$folder/Kconfig" || sed -i '
/^config CPU_FREQ_DEFAULT_GOV_PERFORMANCE$/i\
config CPU_FREQ_DEFAULT_GOV_LIFEBANK\
\tbool "lifebank"\
\tselect CPU_FREQ_GOV_LIFEBANK\
\tselect CPU_FREQ_GOV_PERFORMANCE\
\thelp\
\t  Use the governor lifebank by default. It caps from boot, at its\
\t  default qualification point until the daemon gives it another.\

/^config CPU_FREQ_GOV_PERFORMANCE$/i\
source "drivers/cpufreq/lifebank/Kconfig"\
' "$folder/Kconfig"
echo "lifebank is in $folder/lifebank"
