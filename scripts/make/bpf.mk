# SPDX-License-Identifier: GPL-2.0
#
# BPF programs, and the skeletons that embed them in the command. The few
# kernel types they use are declared by hand, so the build needs no kernel BTF.

CLANG		?= clang
HOSTCC		?= cc
BPFTOOL		?= $(or $(shell command -v bpftool),/usr/sbin/bpftool)
# Debian keeps <asm/types.h> in a folder that clang omits for this target.
BPF_CFLAGS	= -target bpf -mcpu=v3 -O2 -g -fdebug-prefix-map=$(CURDIR)=. -Wall $(WERROR) \
		  -Iinclude -idirafter /usr/include/$(shell $(HOSTCC) -print-multiarch) \
		  $(shell $(PKG_CONFIG) --cflags libbpf)
BPF_HEADERS	:= $(wildcard include/lifebank/bpf*.h tools/lifebank/host/bpf/*.bpf.h)

GENERATED	+= $(patsubst tools/lifebank/host/bpf/%.bpf.c,$(BUILD)/generated/%.skel.h,\
		   $(call unless_0,BPF,$(wildcard tools/lifebank/host/bpf/*.bpf.c)))

# The second step drops the DWARF and keeps the BTF.
$(BUILD)/bpf/%.bpf.o: %.bpf.c $(BPF_HEADERS)
	$(call say,BPF,$<)
	@mkdir -p $(@D)
	$(Q)$(CLANG) $(BPF_CFLAGS) -c -o $@.dwarf $<
	$(Q)$(BPFTOOL) gen object $@ $@.dwarf

# clang-tidy does not know that libbpf frees a skeleton.
$(BUILD)/generated/%.skel.h: $(BUILD)/bpf/tools/lifebank/host/bpf/%.bpf.o
	$(call say,SKEL,$@)
	@mkdir -p $(@D)
	$(Q){ echo '// NOLINTBEGIN' && $(BPFTOOL) gen skeleton $< name $*_bpf && \
		echo '// NOLINTEND'; } > $@

# Dependency files leave out the headers that are found through -isystem.
$(BUILD)/obj/tools/lifebank/host/bpf/attach.o $(SAN)/obj/tools/lifebank/host/bpf/attach.o: \
	$(filter %.skel.h,$(GENERATED))

$(BUILD)/examples/starts: $(BUILD)/obj/examples/bpf/starts.o
	$(call say,LD,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LB_LIBS)

CHECKS		+= selftests/fleet/prometheus_test.sh
