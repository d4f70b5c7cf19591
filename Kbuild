# SPDX-License-Identifier: GPL-2.0

lb-dir := drivers/cpufreq/lifebank

lb-y := main.o cores.o sampler.o activity.o cap.o governor.o sleep_guard.o status.o
lb-y += sysfs_settings.o sysfs_cores.o
lb-y += sensors/sensor.o sensors/feed.o sensors/zone.o sensors/zone_list.o
lb-$(CONFIG_X86) += sensors/poll.o sensors/intel.o sensors/amd.o sensors/registers.o
lb-y += $(addprefix core/,$(notdir $(patsubst %.c,%.o,$(sort $(wildcard $(src)/$(lb-dir)/core/*.c)))))

obj-m += cpufreq_lifebank.o
cpufreq_lifebank-y := $(addprefix $(lb-dir)/,$(lb-y))

ccflags-y += -I$(src)/include -I$(src)/$(lb-dir)
