# SPDX-License-Identifier: GPL-2.0
#
# The opt-in tests on other kernels and other machines.

STORM_S		?= 1200
GUEST		= MAKEFLAGS= GUEST_APPEND="STORM_S=$(STORM_S) $$GUEST_APPEND" scripts/guest.sh
GUEST_DEPS	:= tools modules board
SLOW_CHECKS	+= check-5.10 check-rt check-backports check-arm64 check-armhf check-debug

.PHONY: check-debug check-rt check-backports check-arm64 check-armhf check-5.10 FORCE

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

check-armhf: ## the guest tests on Debian's kernel for 32-bit Arm
	@scripts/deps.sh $(GUEST_DEPS) armhf
	@$(GUEST) -k 6.1-armhf $(TESTS)

check-5.10: ## the guest tests on Debian 11's kernel
	@scripts/deps.sh $(GUEST_DEPS)
	@$(GUEST) -k 5.10 $(TESTS)

$(BUILD)/debug/fail_nth: $(BUILD)/obj/selftests/debug/fail_nth.o
	$(call say,LD,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

# $(call cross,DEBIAN-ARCH,TRIPLET) makes any program of $(BUILD) for that machine. BPF
# programs are the same on all.
cross = root=$$(scripts/fetch-sysroot.sh $1) && PKG_CONFIG_SYSROOT_DIR=$$root \
	PKG_CONFIG_LIBDIR=$$root/usr/lib/$2/pkgconfig $(SUBMAKE) BUILD=$(BUILD)/$1 AR=$2-ar \
	BPF_CFLAGS='$(BPF_CFLAGS)' CC="$2-gcc --sysroot=$$root" $@

$(BUILD)/arm64/%: FORCE
	+$(Q)$(call cross,arm64,aarch64-linux-gnu)

$(BUILD)/armhf/%: FORCE
	+$(Q)$(call cross,armhf,arm-linux-gnueabihf)
