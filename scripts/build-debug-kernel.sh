#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Build Debian's Linux 6.12 source with selftests/debug/kernel.config, and print
# its folder in the cache, laid out like those of fetch-kernel.sh. Only a change
# to the configuration builds it again, and a build that was cut short resumes.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

config=$TOP/selftests/debug/kernel.config
dir=$CACHE/kernel/6.12-debug

kmake()
{
	MAKEFLAGS='' make -s -j"$(nproc)" -C "$dir/build" ARCH=x86 \
		KBUILD_BUILD_USER=lifebank KBUILD_BUILD_HOST=debug "$@"
}

unpack()
{
	local source

	source=$("$TOP/scripts/fetch-source.sh")
	rm -rf "$dir/unpacking"
	mkdir "$dir/unpacking"
	tar -xf "$source/linux.tar.xz" -C "$dir/unpacking" --strip-components=1
	mv "$dir/unpacking" "$dir/build"
}

# Kconfig drops an option whose dependencies are unmet, and says nothing.
configure()
{
	local lost

	kmake KCONFIG_ALLCONFIG="$config" allnoconfig
	lost=$(grep '^CONFIG_' "$config" | grep -vxFf "$dir/build/.config" || true)
	[ -z "$lost" ] || die "the kernel's configuration did not take ${lost//$'\n'/ }"
}

build()
{
	"$TOP/scripts/deps.sh" debug
	echo "building the debug kernel, once: about half an hour of CPU time"
	rm -rf "$dir/root" "$dir/wanted.config"
	[ -d "$dir/build" ] || unpack
	# Only TCP uses this file, and in some stable releases it does not link without TCP.
	sed -i '/^obj-y :=/s/ request_sock.o//' "$dir/build/net/core/Makefile"
	# In some, BPF rightly looks a module up under RCU, and this assertion does not allow it.
	sed -i 's/rcu_read_lock_sched_held/rcu_read_lock_any_held/' \
		"$dir/build/kernel/module/internal.h"
	configure
	kmake bzImage modules
	kmake INSTALL_MOD_PATH="$dir/root" INSTALL_MOD_STRIP=1 modules_install

	ln -sfn build/arch/x86/boot/bzImage "$dir/vmlinuz"
	ln -sfn "root/lib/modules/$(kmake kernelrelease)" "$dir/modules"
	echo ARCH=x86 > "$dir/env"
	cp "$config" "$dir/wanted.config"
}

mkdir -p "$dir"
exec 9> "$dir/lock"
flock 9
cmp -s <(grep '^CONFIG_' "$config") <(grep -s '^CONFIG_' "$dir/wanted.config") || build >&2
echo "$dir"
