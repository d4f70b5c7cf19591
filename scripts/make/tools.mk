# SPDX-License-Identifier: GPL-2.0
#
# The command. Everything but main() also goes into an archive that tests and
# benchmarks link: as shipped in $(BUILD), and under the sanitizers in $(SAN).

CFLAGS		?= -O2 -g
PACKAGES	:= jansson inih ncursesw libbpf
LB_CPPFLAGS	= -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
		  -DLIFEBANK_VERSION='"$(VERSION)"' \
		  -Iinclude -Itools/lifebank -isystem $(BUILD)/generated
LB_CFLAGS	= $(LB_CPPFLAGS) $(CPPFLAGS) -Wall -Wextra -Werror -Wshadow \
		  -Wmissing-prototypes -Wformat=2 -MMD -MP -MT $@ $(CFLAGS)
LB_LIBS		= -Wl,--as-needed $(shell pkg-config --libs $(PACKAGES)) \
		  -lcsv -lsensors -lglpk -lm
SAN		:= $(BUILD)/sanitized
SANITIZE	:= -O1 -fsanitize=address,undefined,float-cast-overflow \
		   -fno-sanitize-recover=all -fno-omit-frame-pointer

LIB_SOURCES	:= $(sort $(wildcard drivers/cpufreq/lifebank/core/*.c) \
		   $(shell find tools/lifebank -name '*.c' ! -name '*.bpf.c' \
			! -path tools/lifebank/main.c))
TOOL_SOURCES	:= tools/lifebank/main.c $(LIB_SOURCES)

.PHONY: tools install-tools generated print-cppflags

tools: $(BUILD)/lifebank ## the command, as build/lifebank

install-tools: tools
	install -D $(BUILD)/lifebank $(DESTDIR)$(PREFIX)/bin/lifebank

$(BUILD)/obj/%.o: %.c | generated
	$(call say,CC,$<)
	@mkdir -p $(@D)
	$(Q)$(CC) $(LB_CFLAGS) -c -o $@ $<

$(SAN)/obj/%.o: %.c | generated
	$(call say,CC/SAN,$<)
	@mkdir -p $(@D)
	$(Q)$(CC) $(LB_CFLAGS) $(SANITIZE) -c -o $@ $<

$(BUILD)/lifebank: $(TOOL_SOURCES:%.c=$(BUILD)/obj/%.o)
	$(call say,LD,$@)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LB_LIBS)

$(SAN)/lifebank: $(TOOL_SOURCES:%.c=$(SAN)/obj/%.o)
	$(call say,LD,$@)
	$(Q)$(CC) $(SANITIZE) -o $@ $^ $(LB_LIBS)

$(BUILD)/liblifebank.a: $(LIB_SOURCES:%.c=$(BUILD)/obj/%.o)
$(SAN)/liblifebank.a: $(LIB_SOURCES:%.c=$(SAN)/obj/%.o)
%/liblifebank.a:
	$(call say,AR,$@)
	$(Q)rm -f $@ && $(AR) qcs $@ $^

print-cppflags:
	@echo $(LB_CPPFLAGS)

-include $(shell find $(BUILD)/obj $(SAN)/obj -name '*.d' 2>/dev/null)
