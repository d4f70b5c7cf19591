// SPDX-License-Identifier: GPL-2.0
/*
 * AMD's sensors, from family 17h on. They are read over PCI, so no core wakes.
 * Nothing says which die a core is on: each takes the hottest of its node's,
 * or Tctl where the dies have no sensors.
 */
#include "lifebank.h"
#include "registers.h"
#include "x86_decode.h"

#define LB_AMD_NODES 64

/**
 * struct lb_node - a node's sensors
 * @known_dies: a bit for each die that has answered
 * @temp_mc: the last reading
 * @read_ns: the sample which that was for, or 0
 */
struct lb_node {
	u32 known_dies;
	s32 temp_mc;
	u64 read_ns;
};

static struct lb_node lb_nodes[LB_AMD_NODES];
static struct lb_amd_dies lb_dies;
static s32 lb_tctl_offset_mc;

/* A failed read gives 0, which the decoders know for no answer. */
static u32 lb_register(unsigned int node, u32 address)
{
	u32 value;

	return lb_read_smn(node, address, &value) ? 0 : value;
}

/* The first read tries every die, and later ones only those that exist. */
static s32 lb_read_node(unsigned int id)
{
	struct lb_node *node = &lb_nodes[id];
	s32 tctl_mc = lb_amd_tctl_mc(lb_register(id, LB_AMD_TCTL_ADDRESS), lb_tctl_offset_mc);
	s32 temp_mc, hottest_mc = LB_NO_TEMP;
	unsigned int die;

	for (die = 0; die < lb_dies.count; die++) {
		if (node->read_ns && !(node->known_dies & BIT(die)))
			continue;
		temp_mc = lb_amd_tccd_mc(lb_register(id, lb_dies.address + 4 * die));
		if (temp_mc != LB_NO_TEMP)
			node->known_dies |= BIT(die);
		if (node->known_dies & BIT(die))
			hottest_mc = max(hottest_mc, lb_die_temp_mc(temp_mc, tctl_mc));
	}
	return node->known_dies ? hottest_mc : tctl_mc;
}

static s32 lb_amd_read(struct lb_core *core, u64 now_ns)
{
	unsigned int id = lb_amd_node(lb_online_from(core->cpus)->id);

	if (id >= LB_AMD_NODES)
		return LB_NO_TEMP;
	core->source.group = id + 1;
	if (lb_nodes[id].read_ns != now_ns) {
		lb_nodes[id].temp_mc = lb_read_node(id);
		lb_nodes[id].read_ns = now_ns;
	}
	return lb_nodes[id].temp_mc;
}

static int lb_amd_init(void)
{
	struct lb_processor processor = lb_processor();

	if (!processor.amd || processor.family < 0x17 ||
	    !lb_amd_answers(lb_register(0, LB_AMD_TCTL_ADDRESS)))
		return -ENODEV;
	lb_dies = lb_amd_dies(processor.family, processor.model);
	lb_tctl_offset_mc = lb_amd_tctl_offset_mc(processor.family, processor.name);
	return 0;
}

const struct lb_sensor lb_amd_sensor = {
	.name	= "amd",
	.init	= lb_amd_init,
	.serves	= lb_serves_all,
	.read	= lb_amd_read,
};
