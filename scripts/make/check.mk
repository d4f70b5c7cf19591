# SPDX-License-Identifier: GPL-2.0
#
# Tests, benchmarks and the manual. Read last, once the other files have added
# to CHECKS, BENCHES and GENERATED.

UNIT_TESTS	:= $(patsubst selftests/unit/%.c,$(SAN)/unit/%,\
		   $(sort $(wildcard selftests/unit/*_test.c)))
UNIT_SUPPORT	:= $(patsubst %.c,$(SAN)/obj/%.o,\
		   $(filter-out %_test.c,$(wildcard selftests/unit/*.c)))
CLI_TESTS	:= $(sort $(wildcard selftests/cli/*_test.sh))
HOST_BENCHES	:= $(patsubst selftests/bench/%.c,$(BUILD)/bench/%,\
		   $(sort $(wildcard selftests/bench/*_bench.c)))
BENCHES		:= $(HOST_BENCHES) $(sort $(wildcard selftests/bench/*_bench.sh)) $(BENCHES)

.PHONY: check check-all check-host host-tests lint bench docs
.SECONDARY:

generated: $(GENERATED)

$(SAN)/unit/%: $(SAN)/obj/selftests/unit/%.o $(UNIT_SUPPORT) $(SAN)/liblifebank.a
	$(call say,LD,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(SANITIZE) $(TEST_LDFLAGS) -o $@ $^ -lcmocka $(LB_LIBS)

$(BUILD)/bench/%: $(BUILD)/obj/selftests/bench/%.o $(BUILD)/liblifebank.a
	$(call say,LD,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LB_LIBS)

host-tests: tools $(SAN)/lifebank $(UNIT_TESTS) $(HOST_BENCHES)

check: ## the linters and every test, after installing what they need
	@scripts/deps.sh tools modules check board
	@$(SUBMAKE) -s tools
	@MAKEFLAGS= ANALYZER_NODES=20000 scripts/check.sh scripts/build-tests.sh scripts/lint.sh \
		$(UNIT_TESTS) $(CLI_TESTS) $(CHECKS) --beside $(GUEST_CHECKS)

check-all: ## make check and every opt-in check, each reported whatever the others do
	@scripts/run-all.sh $(foreach target,check lint $(SLOW_CHECKS),'$(MAKE) --no-print-directory $(target)')

check-host: ## the tests that need no guest
	@MAKEFLAGS= scripts/check.sh scripts/build-tests.sh $(UNIT_TESTS) $(CLI_TESTS)

lint: ## the linters alone, with the analyzer at full depth
	@MAKEFLAGS= scripts/check.sh scripts/lint.sh

bench: ## the speed and memory targets, each as a ratio from one run
	@scripts/deps.sh tools modules check board
	@$(SUBMAKE) -s tools $(HOST_BENCHES)
	@MAKEFLAGS= scripts/run-all.sh $(BENCHES)

docs: ## the manual, as build/manual/index.html
	$(Q)/usr/bin/python3 -m sphinx -q -W -b html Documentation $(BUILD)/manual
