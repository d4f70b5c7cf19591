# SPDX-License-Identifier: GPL-2.0
#
# The command. Everything but main() also goes into an archive that tests and
# benchmarks link: as shipped in $(BUILD), and under the sanitizers in $(SAN).

# Set one to 0 to leave that part out, and with it the need for what follows.
#   STUDY  replay, sim, plan and paper: libcsv and GLPK
#   BPF    bpf, and status --by cgroup: libbpf, clang and bpftool
#   TOP    top: ncurses
PARTS		:= STUDY BPF TOP
without		= $(filter 0,$($1))
unless_0	= $(if $(call without,$1),,$2)

ifneq ($(CROSS_COMPILE),)
CC		:= $(if $(filter default,$(origin CC)),$(CROSS_COMPILE)gcc,$(CC))
AR		:= $(if $(filter default,$(origin AR)),$(CROSS_COMPILE)ar,$(AR))
endif
PKG_CONFIG	?= pkg-config
CFLAGS		?= -O2 -g
# A warning fails the tests, but not the build of somebody with a newer compiler.
export WERROR	?= $(if $(filter check% bench,$(MAKECMDGOALS)),-Werror)

PACKAGES	:= jansson inih $(call unless_0,TOP,ncursesw) $(call unless_0,BPF,libbpf)
PACKAGE_PATHS	:= $(shell $(PKG_CONFIG) --cflags-only-I $(PACKAGES) 2> /dev/null)
# A 32-bit board that is to last fifteen years will see 2038.
LB_CPPFLAGS	= -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64 \
		  -DLIFEBANK_VERSION='"$(VERSION)"' -Iinclude -Itools/lifebank \
		  -isystem $(BUILD)/generated $(PACKAGE_PATHS:-I%=-isystem %)
LB_CFLAGS	= $(LB_CPPFLAGS) $(CPPFLAGS) -pthread -Wall -Wextra $(WERROR) -Wshadow \
		  -Wmissing-prototypes -Wformat=2 -MMD -MP -MT $@ $(CFLAGS)
LB_LIBS		= -pthread -Wl,--as-needed $(shell $(PKG_CONFIG) --libs $(PACKAGES)) \
		  $(call unless_0,STUDY,-lcsv -lglpk) -lsensors -lm
SAN		:= $(BUILD)/sanitized
SANITIZE	:= -O1 -fsanitize=address,undefined,float-cast-overflow \
		   -fno-sanitize-recover=all -fno-omit-frame-pointer

LEFT_OUT	:= $(if $(call without,STUDY),study/%) $(if $(call without,BPF),host/bpf/%) \
		   $(if $(call without,TOP),host/status/top.c)
LIB_SOURCES	:= $(sort $(wildcard drivers/cpufreq/lifebank/core/*.c) \
		   $(filter-out $(addprefix tools/lifebank/,main.c %.bpf.c $(LEFT_OUT)),\
			$(shell find tools/lifebank -name '*.c')))
TOOL_SOURCES	:= tools/lifebank/main.c $(LIB_SOURCES)

.PHONY: tools install-tools generated print-cppflags FORCE

tools: $(BUILD)/lifebank ## the command, as build/lifebank

install-tools: tools
	install -D $(BUILD)/lifebank $(DESTDIR)$(PREFIX)/bin/lifebank

# Rewritten only when the choice of parts changes.
GENERATED	+= $(BUILD)/generated/parts.h
PARTS_H		:= $(foreach part,$(PARTS),WITH_$(part) $(if $(call without,$(part)),0,1))
$(BUILD)/generated/parts.h: FORCE
	@mkdir -p $(@D)
	$(Q)parts=$$(printf '#define %s %s\n' $(PARTS_H)); \
		[ "$$parts" = "$$(cat $@ 2> /dev/null)" ] || echo "$$parts" > $@

$(BUILD)/obj/tools/lifebank/left_out.o $(SAN)/obj/tools/lifebank/left_out.o: \
	$(BUILD)/generated/parts.h

$(BUILD)/obj/%.o: %.c | generated
	$(call say,CC,$<)
	@mkdir -p $(@D)
	$(Q)$(CC) $(LB_CFLAGS) -c -o $@ $<

$(SAN)/obj/%.o: %.c | generated
	$(call say,CC/SAN,$<)
	@mkdir -p $(@D)
	$(Q)$(CC) $(LB_CFLAGS) -Werror $(SANITIZE) -c -o $@ $<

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
