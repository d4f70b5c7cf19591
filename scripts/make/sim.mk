# SPDX-License-Identifier: GPL-2.0
#
# The chips in chips/ are built into the command, as rows of a C table. The
# folder is a prerequisite so that a removed file is noticed too.

CHIPS		:= $(sort $(wildcard chips/*.ini))
GENERATED	+= $(BUILD)/generated/chips.inc

$(BUILD)/generated/chips.inc: $(CHIPS) chips
	$(call say,GEN,$@)
	@mkdir -p $(@D)
	$(Q)for chip in $(CHIPS); do \
		echo "{ \"$$(basename $$chip .ini)\","; \
		sed 's/[\\"]/\\&/g; s/.*/  "&\\n"/' $$chip; \
		echo "},"; \
	done > $@

$(BUILD)/obj/tools/lifebank/study/sim/chip_file.o $(SAN)/obj/tools/lifebank/study/sim/chip_file.o: \
	$(BUILD)/generated/chips.inc
