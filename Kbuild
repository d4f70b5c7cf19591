# SPDX-License-Identifier: GPL-2.0

lb-dir := drivers/cpufreq/lifebank
lb-x86 := $(addprefix $(lb-dir)/sensors/,poll.o intel.o amd.o registers.o)
lb-all := $(patsubst $(src)/%.c,%.o,$(sort $(wildcard $(src)/$(lb-dir)/*.c $(src)/$(lb-dir)/*/*.c)))

obj-m += cpufreq_lifebank.o
cpufreq_lifebank-y := $(filter-out $(lb-x86),$(lb-all))
cpufreq_lifebank-$(CONFIG_X86) += $(lb-x86)

ccflags-y += -I$(src)/include -I$(src)/$(lb-dir)
