# SPDX-License-Identifier: GPL-2.0
#
# The kselftests, as two collections: lifebank/machine for a real machine, and
# lifebank/guest, which skips outside our guest. KSELFTEST is a kernel's
# tools/testing/selftests, from 6.9 on; by default Debian's is fetched.
#
#   make -C selftests run_tests
#   make -C selftests install INSTALL_PATH=DIR && DIR/run_kselftest.sh

ifndef KSELFTEST
KSELFTEST := $(shell ../scripts/fetch-source.sh)/tools/testing/selftests
endif
override KSELFTEST := $(abspath $(KSELFTEST))
export KSELFTEST

COLLECTIONS := guest machine
TO = $(abspath $(or $(INSTALL_PATH),$(error set INSTALL_PATH)))

.PHONY: all run_tests clean install

all run_tests clean:
	@set -e; for name in $(COLLECTIONS); do $(MAKE) -C $$name $@; done

install:
	mkdir -p $(TO)
	cp -r $(KSELFTEST)/run_kselftest.sh $(KSELFTEST)/kselftest $(TO)/
	@set -e; for name in $(COLLECTIONS); do \
		$(MAKE) -C $$name install INSTALL_PATH=$(TO)/lifebank/$$name \
			SRC_PATH=$(CURDIR) OBJ_PATH=$(TO)/lifebank >&2; \
		$(MAKE) -s --no-print-directory -C $$name emit_tests COLLECTION=lifebank/$$name; \
	done > $(TO)/kselftest-list.txt
