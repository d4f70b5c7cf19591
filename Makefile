# SPDX-License-Identifier: GPL-2.0
#
# `make help` lists the targets. Each file in scripts/make/ holds one group of
# them, and joins the common ones by adding to these variables:
#
#   CHECKS        programs that print TAP, for `make check`
#   GUEST_CHECKS  the same, of those that boot a guest
#   SLOW_CHECKS   opt-in targets, for `make check-all`
#   BENCHES       programs that print ratios, for `make bench`
#   GENERATED     headers that must exist before anything is compiled
#
# A target with a `## text` after its colon appears in the help.

VERSION		:= 0.2.0
# This machine's headers are of no use to a cross build.
KDIR		?= $(if $(CROSS_COMPILE),/nonexistent,/lib/modules/$(shell uname -r)/build)
BUILD		?= $(CURDIR)/build
PREFIX		?= /usr/local
export BUILD

JOBS		= $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))
SUBMAKE		= $(MAKE) --no-print-directory $(JOBS)
Q		= $(if $(V),,@)
say		= $(if $(V)$(findstring s,$(firstword -$(MAKEFLAGS))),,\
		  @printf '  %-7s %s\n' $(1) $(patsubst $(CURDIR)/%,%,$(2)))

.DELETE_ON_ERROR:
.PHONY: all modules modules_install install clean help

all: tools ## the command, and the module where KDIR has headers
ifneq ($(wildcard $(KDIR)/Makefile),)
all: modules
else
all:
	@echo "No kernel headers in $(KDIR), so no module: install them or set KDIR."
endif

modules: ## cpufreq_lifebank.ko, for the kernel in KDIR
	@test -e $(KDIR)/Makefile || \
		{ echo "No kernel headers in $(KDIR): install them or set KDIR." >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

modules_install: ## the module alone, under INSTALL_MOD_PATH or DESTDIR
	$(MAKE) -C $(KDIR) M=$(CURDIR) \
		INSTALL_MOD_PATH=$(or $(INSTALL_MOD_PATH),$(DESTDIR)) modules_install

install: install-tools ## the command under DESTDIR and PREFIX, and the module if it is built
	$(if $(wildcard cpufreq_lifebank.ko),$(MAKE) modules_install)

clean: ## remove what was built; downloaded kernels stay cached
	rm -rf $(BUILD) Module.symvers modules.order
	find . -name .git -prune -o \( -name '*.o' -o -name '*.ko' -o -name '*.mod' -o \
		-name '*.mod.c' -o -name '.*.cmd' -o -name '*.probe' -o -name '*.probe.log' -o \
		-name probed.h \) -type f -exec rm {} +

help:
	@sed -n 's/^\([a-z0-9_-]*\):.*## /\1\t/p' $(filter-out %.d,$(MAKEFILE_LIST)) | \
		sort | expand -t 18

FIRST		:= scripts/make/tools.mk
LAST		:= scripts/make/check.mk
include $(FIRST) $(filter-out $(FIRST) $(LAST),$(sort $(wildcard scripts/make/*.mk))) $(LAST)
