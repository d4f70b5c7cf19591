# SPDX-License-Identifier: GPL-2.0
#
# The opt-in tests on other kernels and other machines.

STORM_S		?= 1200
ARM64_ROOT	= $(shell scripts/fetch-sysroot.sh arm64)
GUEST		= MAKEFLAGS= GUEST_APPEND="STORM_S=$(STORM_S) $$GUEST_APPEND" scripts/guest.sh
GUEST_DEPS	:= tools modules board

.PHONY: check-debug check-rt check-backports check-arm64 check-armhf FORCE

# This kernel runs many times the instructions, so its CPUs are made faster.
check-debug: ## the guest tests, failed allocations and a storm, under KASAN and lockdep
	@scripts/deps.sh $(GUEST_DEPS)
	@TIMEOUT_SCALE=4 GUEST_SHIFT=0 $(GUEST) -k 6.12-debug \
		$(or $(TESTS),selftests/guest/*_test.sh selftests/debug/*_test.sh)

check-rt: ## the guest tests on Debian's PREEMPT_RT kernel
	@scripts/deps.sh $(GUEST_DEPS)
	@$(GUEST) -k 6.12-rt $(TESTS)

check-backports: ## the guest tests on the newest kernel of Debian's backports
	@scripts/deps.sh $(GUEST_DEPS)
	@$(GUEST) -k backports $(TESTS)

check-arm64: ## the guest tests on Debian's arm64 kernel
	@scripts/deps.sh $(GUEST_DEPS) arm64
	@$(GUEST) -k 6.1-arm64 $(TESTS)

# The kernel has no helper for 64-bit division, so modpost refuses any use of it.
check-armhf: ## link the module for 32-bit Arm
	@scripts/deps.sh modules armhf
	@scripts/build-module.sh 6.1-armhf > /dev/null
	@echo "ok 1 the module links for 32-bit Arm"

$(BUILD)/debug/fail_nth: $(BUILD)/obj/selftests/debug/fail_nth.o
	$(call say,LD,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

# Any program of $(BUILD), cross-compiled. BPF programs are the same on every machine.
$(BUILD)/arm64/%: FORCE
	+$(Q)PKG_CONFIG_SYSROOT_DIR=$(ARM64_ROOT) \
		PKG_CONFIG_LIBDIR=$(ARM64_ROOT)/usr/lib/aarch64-linux-gnu/pkgconfig \
		$(SUBMAKE) BUILD=$(BUILD)/arm64 AR=aarch64-linux-gnu-ar BPF_CFLAGS='$(BPF_CFLAGS)' \
		CC='aarch64-linux-gnu-gcc --sysroot=$(ARM64_ROOT)' $@
