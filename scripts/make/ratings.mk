# SPDX-License-Identifier: GPL-2.0
#
# The files in ratings/ are built into the command, as a list of C strings. The
# folder is a prerequisite so that a removed file is noticed too.

RATINGS		:= $(sort $(wildcard ratings/*.ini))
GENERATED	+= $(BUILD)/generated/ratings.inc

$(BUILD)/generated/ratings.inc: $(RATINGS) ratings
	$(call say,GEN,$@)
	@mkdir -p $(@D)
	$(Q)sed -s 's/[\\"]/\\&/g; s/.*/"&\\n"/; $$s/$$/,/' $(RATINGS) > $@

$(BUILD)/obj/tools/lifebank/lib/rating.o $(SAN)/obj/tools/lifebank/lib/rating.o: \
	$(BUILD)/generated/ratings.inc
