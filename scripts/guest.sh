#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: guest.sh [-k KERNEL]... [-t REGEX] [-r] [TEST...]
#
# Run guest tests (default: selftests/guest/*_test.sh) on the test board, and
# print KTAP. Tests whose headers ask for the same machine share a boot.
#
#   -k  a kernel of fetch-kernel.sh, or a folder laid out like one. Default: 6.1
#       and 6.12, or those of them in the test's `kernels` line
#   -t  only the test functions whose names match
#   -r  pass the guest's output on as it is
#
#   TIMEOUT_SCALE  multiplies every time limit, for a slow kernel (default 1)
#   GUEST_CLOCK    real or virtual, in place of the tests' own choice
#   GUEST_SHIFT    an instruction takes 2^this ns of the virtual clock (default 2)
#   GUEST_APPEND   more kernel arguments
#   GUEST_OUT      where send_file puts files (default build/guest)
set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=scripts/guest/initramfs.sh
. "$TOP/scripts/guest/initramfs.sh"

PATH=$PATH:/usr/sbin:/sbin
TIMEOUT_SCALE=${TIMEOUT_SCALE:-1}
GUEST_OUT=${GUEST_OUT:-$BUILD/guest}
count=0 failed=0

build()
{
	MAKEFLAGS='' flock "$BUILD/lock" make -s -j"$(nproc)" -C "$TOP" "$@" >&2
}

# header KEY DEFAULT TEST...: the values of "# KEY:" in the leading comments.
header()
{
	local value

	value=$(sed -sn "1,/^[^#]/s/^# $1: *//p" "${@:3}")
	echo "${value:-$2}"
}

# The machine that a test asks for, as one line.
needs()
{
	local hardware

	# Of several, the first that this architecture has.
	for hardware in $(header hardware "${boards[0]}" "$1"); do
		[[ " ${boards[*]} " != *" $hardware "* ]] || break
	done
	echo "$hardware|$(header cpus 2 "$1")|$(header zones 1 "$1")|${GUEST_CLOCK:-$(
		header clock virtual "$1")}|$(header append '' "$1")"
}

# result ok|'not ok' TEXT
result()
{
	[ "$1" = ok ] || failed=1
	if [ -z "$raw" ]; then
		echo "$1 $((++count)) ${kernel##*/} $2"
	elif [ "$1" != ok ]; then
		echo "${0##*/}: $2" >&2
	fi
}

# A panic replays the whole log, of which a boot that went well tells nothing.
without_boot_log()
{
	sed -un '/\] Linux version /{ :more; /\] Run \/init/d; $!{ N; b more; }; }; p'
}

# Press the button until the guest says something: that it has resumed, or why not.
wake_up()
{
	local line

	until IFS= read -rt 3 line || [ $? = 1 ]; do
		echo system_wakeup 1<> "$work/monitor.in"
	done
	[[ $line == @resumed* ]] || echo "# $line"
}

# Turn the console into KTAP. A guest that does not say that it is done has failed.
read_console()
{
	local line name=boot bad=0 finished='' file data

	while IFS= read -r line; do
		line=${line%$'\r'}
		case $line in
		'@begin '*)	name=${line##*/} name=${name%.sh} name=${name%_test} bad=0 ;;
		'@end 0')	;;
		'@end 4')	result ok "$name # SKIP" ;;
		'@end '*)	[ $bad = 1 ] || result 'not ok' "$name: exit status ${line#* }" ;;
		@suspend)	wake_up ;;
		@done)		finished=1 ;;
		'@file '*)	read -r _ file data <<< "$line"
				mkdir -p "$GUEST_OUT"
				base64 -d <<< "$data" > "$GUEST_OUT/${file##*/}" ;;
		'ok '*)		result ok "$name: ${line#ok * }" ;;
		'not ok '*)	result 'not ok' "$name: ${line#not ok * }"
				bad=1 ;;
		'KTAP version 1' | 1..* | *'reboot: Power down') ;;
		*)		if [ -n "$raw" ]; then
					[ "$name" = boot ] && [ -z "$line" ] || printf '%s\n' "$line"
				elif [ -n "$line" ]; then
					printf '# %s\n' "${line#\# }"
				fi ;;
		esac
	done
	[ -n "$finished" ] || result 'not ok' "$name: the guest crashed or ran out of time"
}

make_initramfs()
{
	local root=$work/root name scripts=()

	[ -d "$work/common" ] || root=$work/common start_root
	rm -rf "$root"
	cp -a "$work/common" "$root"
	for name in $(header kmods '' "$@"); do add_our_modules "$name"; done
	case $hardware in
	# cpupower asks for the last.
	acpi | epyc)	for name in acpi-cpufreq thermal msr; do add_module "$name"; done ;;
	mock)		;;
	*)		add_module cpufreq-dt ;;
	esac
	for name in $(header modules '' "$@"); do add_module "$name"; done
	for name in $(header binaries '' "$@"); do add_binary "$name"; done
	for name in $(header files '' "$@"); do add_file "$name"; done
	for name; do
		scripts+=("selftests/guest/${name##*/}")
		cp "$name" "$root/lifebank/selftests/guest/"
	done
	printf '%s=%q\n' SCRIPTS "${scripts[*]}" ONLY "$only" TIMEOUT_SCALE "$TIMEOUT_SCALE" \
		HARDWARE "$hardware" CLOCK "$clock" CPUS "$cpus" THREADS "$threads" \
		ZONES "$zones" > "$root/etc/guest"
	pack_root "$work/initramfs"
}

# boot NEEDS TEST...
boot()
{
	local hardware smp zones clock append cpus threads=1 qemu limit_s=60 test
	local image=$image start_s=$SECONDS most lack=''

	IFS='|' read -r hardware smp zones clock append <<< "$1"
	shift
	cpus=${smp%%,*}
	most=$(sed -n 's/^CONFIG_NR_CPUS=//p' "$kernel/build/.config")
	((cpus <= ${most:-1})) || lack="this kernel has no room for $cpus CPUs"
	[[ " ${boards[*]} " == *" $hardware "* ]] || lack="no $hardware board on $ARCH"
	if [ -n "$lack" ]; then
		for test; do
			result ok "$(basename "$test" _test.sh) # SKIP $lack"
		done
		return
	fi
	[[ ! $smp =~ threads=([0-9]+) ]] || threads=${BASH_REMATCH[1]}
	for test; do
		limit_s=$((limit_s + $(header timeout 300 "$test")))
	done

	"machine_$ARCH"
	make_initramfs "$@"
	if [ "$clock" = virtual ]; then
		# Time counts instructions, and idle time is skipped. QEMU 7.2 then starves
		# a CPU that starts while the timer is still periodic, so init starts them.
		qemu+=(-icount "shift=${GUEST_SHIFT:-2},sleep=off" -rtc clock=vm)
		append+=" maxcpus=1"
	fi
	# The console is silent until a panic, which replays the whole log.
	append+=" loglevel=1 oops=panic panic_on_warn=1 panic=-1 panic_print=0x20"
	append+=" no_console_suspend lifebank_guest"
	# For speed: above all, code at a new address has to be translated afresh.
	append+=" norandmaps nokaslr mitigations=off init_on_alloc=0 cryptomgr.notests"
	read_console < <(flock "$CACHE/guest.lock" \
		timeout --foreground -k 5 $((limit_s * TIMEOUT_SCALE)) "${qemu[@]}" -smp "$smp" \
		-nodefaults -display none -no-reboot -serial stdio -monitor "pipe:$work/monitor" \
		-kernel "$image" -initrd "$work/initramfs" \
		-append "$append ${GUEST_APPEND:-}" < /dev/null 2>&1 | without_boot_log)
	[ -n "$raw" ] || echo "# that guest took $((SECONDS - start_s)) s"
}

# run_on KERNEL TEST...
run_on()
{
	local kernel=$1 ARCH CROSS_COMPILE='' release triplet sysroot programs boards image
	local test key keys=() group
	local -A groups

	[[ $kernel == */* ]] || kernel=$("$TOP/scripts/fetch-kernel.sh" "$kernel")
	[ -e "$kernel/env" ] || die "$kernel is not laid out as fetch-kernel.sh describes"
	kernel=$(realpath "$kernel")
	# shellcheck source=/dev/null
	. "$kernel/env"
	[ -e "$TOP/scripts/guest/$ARCH.sh" ] || die "there is no test board for $ARCH"
	# shellcheck source=scripts/guest/x86.sh
	. "$TOP/scripts/guest/$ARCH.sh"
	release=$(basename "$(realpath "$kernel/modules")")
	triplet=$("${CROSS_COMPILE}gcc" -dumpmachine)
	"userland_$ARCH"
	rm -rf "$work/common"

	for test in "${@:2}"; do
		[[ -n $chosen || " $(header kernels "$1" "$test") " == *" $1 "* ]] || continue
		key=$(needs "$test")
		[ -n "${groups[$key]:-}" ] || keys+=("$key")
		groups[$key]+=$test$'\n'
	done
	for key in "${keys[@]}"; do
		mapfile -t group <<< "${groups[$key]%$'\n'}"
		boot "$key" "${group[@]}"
	done
}

kernels=() only='' raw='' chosen=''
while getopts k:t:r option; do
	case $option in
	k)	kernels+=("$OPTARG") chosen=1 ;;
	t)	only=$OPTARG ;;
	r)	raw=1 ;;
	*)	sed -n '4,19s/^# \?//p' "$0" >&2
		exit 2 ;;
	esac
done
shift $((OPTIND - 1))
[ -n "$chosen" ] || kernels=(6.1 6.12)
[ $# -gt 0 ] || set -- "$TOP"/selftests/guest/*_test.sh
for test; do
	[ -f "$test" ] || die "no such test: $test"
done

mkdir -p "$CACHE" "$BUILD"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkfifo "$work/monitor.in"
ln -s /dev/null "$work/monitor.out"
[ -n "$raw" ] || echo "KTAP version 1"
for name in "${kernels[@]}"; do
	run_on "$name" "$@"
done
[ -n "$raw" ] || echo "1..$count"
exit $failed
