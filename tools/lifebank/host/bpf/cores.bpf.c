// SPDX-License-Identifier: GPL-2.0
/* Keeps each CPU's last sample in a map. */
#include "sample.bpf.h"

char LICENSE[] SEC("license") = "GPL";

/* The loader gives it an entry for each possible CPU. */
struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__type(key, __u32);
	__type(value, struct lifebank_core);
} cores SEC(".maps");

SEC(SAMPLE_SECTION)
int BPF_PROG(lifebank_cores, __u32 cpu, const struct lifebank_core *sample)
{
	__u32 key = cpu;
	struct lifebank_core *entry = bpf_map_lookup_elem(&cores, &key);
	struct lifebank_core core;

	/* Assignment copies aligned words, so a reader never sees half a field. */
	if (entry && !bpf_probe_read_kernel(&core, sizeof(core), sample))
		*entry = core;
	return 0;
}
