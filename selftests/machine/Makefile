# SPDX-License-Identifier: GPL-2.0

TEST_PROGS := $(sort $(wildcard *_test.sh))
TEST_FILES := $(filter-out $(TEST_PROGS) Makefile config settings,$(wildcard *))

include $(KSELFTEST)/lib.mk
