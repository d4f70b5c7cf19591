#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: build-kernel.sh debug|builtin
#
# Build Debian's Linux 6.12 source, and print its folder in the cache, laid out
# like those of fetch-kernel.sh. One has the sanitizers, and the other has this
# checkout's driver built in. A build that was cut short resumes.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

name=${1:?name a kernel: debug or builtin}
dir=$CACHE/kernel/6.12-$name
config=$dir/next.config

kmake()
{
	MAKEFLAGS='' make -s -j"$(nproc)" -C "$dir/build" ARCH=x86 \
		KBUILD_BUILD_USER=lifebank KBUILD_BUILD_HOST="$name" "$@"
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
	echo "building the $name kernel: up to half an hour of CPU time, the first time"
	rm -rf "$dir/root" "$dir/wanted.config"
	[ -d "$dir/build" ] || unpack
	# Only TCP uses this file, and in some stable releases it does not link without TCP.
	sed -i '/^obj-y :=/s/ request_sock.o//' "$dir/build/net/core/Makefile"
	# In some, BPF rightly looks a module up under RCU, and this assertion does not allow it.
	sed -i 's/rcu_read_lock_sched_held/rcu_read_lock_any_held/' \
		"$dir/build/kernel/module/internal.h"
	[ "$name" != builtin ] || "$TOP/scripts/add-to-kernel.sh" "$dir/build"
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
cat "$TOP"/selftests/kernels/{guest,"$name"}.config | grep '^CONFIG_' > "$config"
[ "$name" != builtin ] || (cd "$TOP" && find Kbuild drivers include -type f ! -name '.*' \
	! -name '*.o' -print0 | sort -z | xargs -0 cat | cksum | sed 's/^/# /') >> "$config"
cmp -s "$config" "$dir/wanted.config" || build >&2
echo "$dir"
