# SPDX-License-Identifier: GPL-2.0
#
# The test board and the demo. The board links nothing of lifebank's, which it checks.

BOARD		:= $(BUILD)/board
BOARD_OBJ	:= $(BUILD)/obj/selftests/board
GUEST_CHECKS	+= scripts/guest.sh selftests/demo/demo_test.sh

.PHONY: check-guest demo

$(BOARD)/host: $(addprefix $(BOARD_OBJ)/,host.o chip.o machine.o ssdt.o device_tree.o)
$(BOARD)/board: $(BOARD_OBJ)/guest.o
$(BOARD)/meter: $(BOARD_OBJ)/meter.o
$(BOARD)/host $(BOARD)/board $(BOARD)/meter:
	$(call say,LD,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -Wl,--as-needed -lm

$(BUILD)/demo/day $(BUILD)/demo/show: $(BUILD)/demo/%: $(BUILD)/obj/selftests/demo/%.o \
				      $(BUILD)/liblifebank.a
	$(call say,LD,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LB_LIBS)

demo: ## a day of load on the test board, or a day of the trace in LOAD
	@scripts/demo.sh

check-guest: ## the tests that boot a guest, or those in TESTS
	@scripts/deps.sh tools modules board
	@MAKEFLAGS= scripts/guest.sh $(TESTS)
