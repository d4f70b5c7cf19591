# SPDX-License-Identifier: GPL-2.0
#
# The test board's programs. They link nothing of lifebank's, which they check.

BOARD		:= $(BUILD)/board
BOARD_OBJ	:= $(BUILD)/obj/selftests/board
CHECKS		+= scripts/guest.sh

.PHONY: check-guest

$(BOARD)/host: $(addprefix $(BOARD_OBJ)/,host.o chip.o ssdt.o)
$(BOARD)/board: $(BOARD_OBJ)/guest.o
$(BOARD)/host $(BOARD)/board:
	$(call say,LD,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -Wl,--as-needed -lm

check-guest: ## the tests that boot a guest, or those in TESTS
	@scripts/deps.sh tools modules board
	@MAKEFLAGS= scripts/guest.sh $(TESTS)
