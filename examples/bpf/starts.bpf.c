// SPDX-License-Identifier: GPL-2.0
/*
 * Reads lifebank's map from another BPF program: for each command that starts,
 * note how much life its core had in hand. starts.c loads it.
 */
#include <linux/bpf.h>

#include <bpf/bpf_helpers.h>

#include <lifebank/bpf.h>

char LICENSE[] SEC("license") = "GPL";

/* The loader puts the pinned map in its place. */
struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__type(key, __u32);
	__type(value, struct lifebank_core);
} cores SEC(".maps");

struct command {
	char name[16];
};

struct {
	__uint(type, BPF_MAP_TYPE_LRU_HASH);
	__uint(max_entries, 1024);
	__type(key, struct command);
	__type(value, __s64);
} starts SEC(".maps");

SEC("raw_tp/sched_process_exec")
int note_start(void *context)
{
	__u32 cpu = bpf_get_smp_processor_id();
	const struct lifebank_core *core = bpf_map_lookup_elem(&cores, &cpu);
	struct command command = {};

	if (!core || !core->time_ns)
		return 0;
	bpf_get_current_comm(command.name, sizeof(command.name));
	bpf_map_update_elem(&starts, &command, &core->balance_ns, BPF_ANY);
	return 0;
}
