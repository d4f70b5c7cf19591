#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: steps.sh STEP...
#
# The guest's half of run.sh. The cores are fed by hand, and are blind otherwise,
# so that a balance stands still between the moments at which it is compared.
LIFEBANK=/usr/bin/lifebank
# shellcheck source=selftests/cli/lib.sh
. /mnt/lib.sh

CPU=/sys/devices/system/cpu
export DEBIAN_FRONTEND=noninteractive

# What a boot can earn between loading the module and applying the configuration.
BOOT_S=30

eventually()
{
	for _ in {1..240}; do
		! ("$@") 2> /dev/null || return 0
		sleep 0.5
	done
	"$@"
}

reads()
{
	equal "$(< "$CPU/$1")" "$2"
}

uncapped()
{
	reads cpu0/cpufreq/scaling_max_freq "$(< $CPU/cpu0/cpufreq/cpuinfo_max_freq)"
}

capped()
{
	! (uncapped)
}

# in_hand COMPARISON
in_hand()
{
	holds "$(balance_s) $1"
}

balance_s()
{
	echo $(($(< $CPU/cpu0/lifebank/balance_ns) / 10 ** 9))
}

feed()
{
	tee $CPU/cpu[01]/lifebank/feed_temp_mc <<< "$1" > /dev/null
}

# configure SETTING...
configure()
{
	printf '%s\n' 'feed_timeout_ms = 600000' "$@" '[cpus all]' 'sensor = feed' '[daemon]' \
		'metrics = /var/lib/prometheus/node-exporter/lifebank.prom' > /etc/lifebank.conf
	systemctl restart lifebank
}

remember_balance()
{
	feed none
	eventually reads cpu0/lifebank/state blind
	balance_s > /root/balance
	sync
}

packages_install_and_dkms_builds()
{
	mkdir -p /var/lib/prometheus/node-exporter
	dpkg -i /mnt/*.deb
	dkms status | grep "^lifebank.* $(uname -r).*installed"
	systemctl is-active lifebank
	eventually test -s /var/lib/lifebank/ledger
}

cpupower_autoloads_the_module()
{
	rmmod cpufreq_lifebank
	cpupower frequency-set -g lifebank
	reads cpu0/cpufreq/scaling_governor lifebank
	eventually reads cpu0/lifebank/enforced 1
	lifebank doctor
}

the_confined_daemon_feeds_from_hwmon_and_levels()
{
	systemd-run --unit=job -p AllowedCPUs=0-1 sleep infinity
	printf '%s\n' '[cpus all]' 'sensor = hwmon:acpitz/temp1' \
		'[level]' 'cgroup = system.slice/job.service' 'cores = 1' > /etc/lifebank.conf
	systemctl reload lifebank
	eventually reads cpu0/lifebank/sensor feed
	eventually cat $CPU/cpu0/lifebank/temp_mc
	eventually grep -x '[01]' /sys/fs/cgroup/system.slice/job.service/cpuset.cpus
	systemctl stop lifebank
	grep -x 0-1 /sys/fs/cgroup/system.slice/job.service/cpuset.cpus
}

life_is_banked()
{
	configure 'design_life_days = 36500' 'target_life_days = 365'
	feed 40000
	eventually in_hand '> 2000'
	configure
	eventually test -s /var/lib/prometheus/node-exporter/lifebank.prom
	remember_balance
}

the_balance_is_what_it_was()
{
	echo "@note $(< /root/balance) s in hand before, $(balance_s) s after"
	holds "$(balance_s) >= $(< /root/balance) && $(balance_s) <= $(< /root/balance) + $BOOT_S"
}

life_is_spent_with_no_save()
{
	feed 145000
	eventually in_hand "< $(< /root/balance) - 100"
	remember_balance
}

crash()
{
	echo @kill > /dev/console
	sleep infinity
}

the_balance_is_no_more_than_the_truth()
{
	echo "@note $(< /root/balance) s in hand at the crash, $(balance_s) s after"
	holds "$(balance_s) <= $(< /root/balance) && $(balance_s) > $(< /root/balance) - 600"
}

dkms_builds_for_a_new_kernel()
{
	dpkg -i /root/upgrade/*.deb
	dkms status | grep '^lifebank.* 6\.12.*installed'
	remember_balance
}

removal_lifts_the_cap_and_keeps_the_ledger()
{
	configure 'policy = dtm' 'enforce = all'
	cpupower frequency-set -g lifebank
	lifebank bpf attach
	feed 110000
	eventually capped
	cp "$LIFEBANK" /root/lifebank
	dpkg --purge lifebank lifebank-dkms
	test ! -e /sys/module/cpufreq_lifebank
	eventually uncapped
	equal "$(dkms status)" ''
	/root/lifebank doctor | grep 'ledger .* is sound'
}

# Stops at the first that fails, since each builds on the last.
steps()
{
	local name

	for name; do
		(set -e; "$name") > /tmp/log 2>&1
		# shellcheck disable=SC2181 # as a condition, it would run without set -e
		if [ $? != 0 ]; then
			cat /tmp/log
			journalctl -b -n 30 --no-pager -u lifebank
			printf '%s\n' "@not ok $name" @done
			exit 1
		fi
		sed -n 's/^@note //p' /tmp/log
		echo "@ok $name"
	done
}

# The board's driver and the unit must come up by themselves.
eventually test -e $CPU/cpu0/cpufreq
[ ! -e "$LIFEBANK" ] || eventually systemctl -q is-active lifebank || exit
steps "$@"
echo @done
