# SPDX-License-Identifier: GPL-2.0
#
# The opt-in checks of how the driver is built: against other headers, and into a kernel.

SLOW_CHECKS	+= check-probes check-builtin

.PHONY: check-probes check-builtin

check-probes: ## that each probe of a kernel's headers can answer both ways
	@scripts/deps.sh modules
	@MAKEFLAGS= scripts/check.sh selftests/kernels/probes_test.sh

check-builtin: ## build a kernel with lifebank in it as the default governor, and boot that
	@scripts/deps.sh tools modules board
	@MAKEFLAGS= scripts/guest.sh -k 6.12-builtin selftests/kernels/builtin_test.sh
