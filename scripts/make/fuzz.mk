# SPDX-License-Identifier: GPL-2.0
#
# libFuzzer targets, from clang. `make check` runs their seeds, built with $(CC).

FUZZ		:= $(BUILD)/fuzz
FUZZ_SECONDS	?= 600
FUZZ_TARGETS	?= $(patsubst selftests/fuzz/%_fuzz.c,%,$(sort $(wildcard selftests/fuzz/*_fuzz.c)))
CHECKS		+= selftests/fuzz/fuzz.sh

.PHONY: fuzz

$(FUZZ)/obj/%.o: %.c | generated
	$(call say,CC/FUZZ,$<)
	@mkdir -p $(@D)
	$(Q)clang $(LB_CPPFLAGS) -g -MMD -MP $(SANITIZE) -fsanitize=fuzzer-no-link -c -o $@ $<

$(FUZZ)/liblifebank.a: $(LIB_SOURCES:%.c=$(FUZZ)/obj/%.o)

$(FUZZ_TARGETS:%=$(FUZZ)/%): $(FUZZ)/%: $(FUZZ)/obj/selftests/fuzz/%_fuzz.o $(FUZZ)/liblifebank.a
	$(call say,LD,$@)
	$(Q)clang $(SANITIZE) -fsanitize=fuzzer -o $@ $^ $(LB_LIBS)

$(SAN)/fuzz/%: $(SAN)/obj/selftests/fuzz/%_fuzz.o $(SAN)/obj/selftests/fuzz/seeds_main.o \
	       $(SAN)/liblifebank.a
	$(call say,LD,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(SANITIZE) -o $@ $^ $(LB_LIBS)

fuzz: ## fuzz each parser, or those in FUZZ_TARGETS, for FUZZ_SECONDS
	@scripts/deps.sh tools fuzz
	@$(SUBMAKE) -s $(FUZZ_TARGETS:%=$(FUZZ)/%)
	@set -e; for target in $(FUZZ_TARGETS); do selftests/fuzz/fuzz.sh $$target $(FUZZ_SECONDS); done

-include $(shell find $(FUZZ)/obj -name '*.d' 2>/dev/null)
