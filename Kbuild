# SPDX-License-Identifier: GPL-2.0
#
# Builds the module from this checkout. scripts/add-to-kernel.sh also puts it
# beside the driver's sources in a kernel's tree.

lb-src := $(dir $(lastword $(MAKEFILE_LIST)))
ifdef KBUILD_EXTMOD
CONFIG_CPU_FREQ_GOV_LIFEBANK := m
lb-dir := drivers/cpufreq/lifebank/
ccflags-y += -I$(lb-src)include

lb-oldest := $(shell sed -n 's/.*_KERNEL_M..OR //p' $(lb-src)include/lifebank/oldest_kernel.h | paste -sd.)
ifneq ($(shell printf '%s\n' $(lb-oldest) $(KERNELVERSION) | sort -V | head -n 1),$(lb-oldest))
$(error lifebank needs Linux $(lb-oldest) or later)
endif
endif

lb-x86 := $(addprefix $(lb-dir)sensors/,poll.o intel.o amd.o registers.o)
lb-all := $(filter-out %.mod.c,$(wildcard $(lb-src)$(lb-dir)*.c $(lb-src)$(lb-dir)*/*.c))
lb-all := $(patsubst $(lb-src)%.c,%.o,$(sort $(lb-all)))

obj-$(CONFIG_CPU_FREQ_GOV_LIFEBANK) += cpufreq_lifebank.o
cpufreq_lifebank-y := $(filter-out $(lb-x86),$(lb-all))
cpufreq_lifebank-$(CONFIG_X86) += $(lb-x86)

ccflags-y += -I$(lb-src)$(lb-dir) -I$(obj)/$(lb-dir)
# The C of kernels since 5.18.
ccflags-y += -std=gnu11 -Wno-declaration-after-statement
# How these two remove a thermal zone shows in no header; see compat.h.
ccflags-y += $(if $(filter 6.2 6.3,$(VERSION).$(PATCHLEVEL)),-DLB_EARLY_ZONE_LOCK)

# Ask each question of probes.h, and gather the answers in probed.h.
lb-probes := $(lb-src)$(lb-dir)probes.h
lb-answers := $(shell sed -n 's|^.ifdef LB_PROBE_\([A-Z0-9_]*\).*|$(lb-dir)\1.probe|p' $(lb-probes))
targets += $(lb-answers) $(lb-dir)probed.h

quiet_cmd_lb_probe = PROBE   $@
      cmd_lb_probe = if $(CC) $(NOSTDINC_FLAGS) $(LINUXINCLUDE) $(KBUILD_CPPFLAGS)	\
		$(KBUILD_CFLAGS) -DKBUILD_MODNAME='"probe"' -DKBUILD_BASENAME='"probe"'	\
		-include $(srctree)/include/linux/compiler_types.h -Wno-error		\
		-DLB_PROBE_$(basename $(@F)) -fsyntax-only -x c $< 2> $@.log;		\
	then echo "$(pound)define LB_HAVE_$(basename $(@F))"; fi > $@

$(addprefix $(obj)/,$(lb-answers)): $(lb-probes) $(objtree)/include/config/auto.conf FORCE
	$(call if_changed,lb_probe)

quiet_cmd_lb_gather = GEN     $@
      cmd_lb_gather = cat $(filter %.probe,$^) > $@

$(obj)/$(lb-dir)probed.h: $(addprefix $(obj)/,$(lb-answers)) FORCE
	$(call if_changed,lb_gather)

$(addprefix $(obj)/,$(cpufreq_lifebank-y)): $(obj)/$(lb-dir)probed.h
clean-files += $(addsuffix .log,$(lb-answers))
