# SPDX-License-Identifier: GPL-2.0
#
# Checks of how the driver fits a kernel: its headers, its tree and its selftests.

SLOW_CHECKS	+= check-probes check-builtin

.PHONY: check-probes check-builtin

check-probes: ## that each probe of a kernel's headers can answer both ways
	@scripts/deps.sh modules
	@MAKEFLAGS= scripts/check.sh selftests/kernels/probes_test.sh

check-builtin: ## build a kernel with lifebank in it as the default governor, and boot that
	@scripts/deps.sh tools modules board
	@MAKEFLAGS= scripts/guest.sh -k 6.12-builtin selftests/kernels/builtin_test.sh

$(BUILD)/kselftest.tar: $(wildcard selftests/Makefile selftests/guest/* selftests/machine/*)
	$(call say,GEN,$@)
	$(Q)rm -rf $(BUILD)/kselftest
	$(Q)$(MAKE) -s -C selftests install INSTALL_PATH=$(BUILD)/kselftest
	$(Q)tar -cf $@ -C $(BUILD)/kselftest .
