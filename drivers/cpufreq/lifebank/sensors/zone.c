// SPDX-License-Identifier: GPL-2.0
/*
 * Thermal zones as a source. Left alone, a core takes the zone that bears its
 * number, else the hottest of those named for CPUs, else the machine's only
 * usable zone. It trades up but never down: when its zone fails or goes, it is
 * blind until that zone is back, rather than quietly on another.
 */
#include "lifebank.h"
#include "zone_list.h"
#include "zone_names.h"

#include <linux/topology.h>

static void lb_bind(struct lb_zone_binding *binding, struct lb_zone *zone, enum lb_zone_rank rank)
{
	binding->rank = rank;
	binding->zone = zone;
	binding->index = zone->index;
	binding->generation = lb_zones_generation;
	strscpy(binding->type, zone->type, sizeof(binding->type));
}

static bool lb_zone_is_own(const struct lb_zone *zone, const struct lb_core *core)
{
	struct lb_cpu *cpu;

	if (!strcmp(zone->type, LB_PACKAGE_ZONE))
		return zone->index == core->origin.id.package;
	lb_for_each_cpu(cpu, core)
		if (lb_type_cpu(zone->type) == cpu->id)
			return true;
	return false;
}

/* Once for each change to the list: find our zone again, and look for a better one. */
static void lb_follow_list(struct lb_core *core)
{
	struct lb_zone_binding *binding = &core->source.zone;
	struct lb_zone *zone;

	if (binding->generation == lb_zones_generation)
		return;
	binding->generation = lb_zones_generation;
	binding->zone = lb_zone_find(binding->type, binding->index);

	list_for_each_entry(zone, &lb_zones, node) {
		if (binding->rank < LB_ZONE_OWN && lb_zone_is_own(zone, core))
			lb_bind(binding, zone, LB_ZONE_OWN);
		if (binding->rank < LB_ZONE_OF_CPUS && lb_type_is_of_cpus(zone->type))
			lb_bind(binding, zone, LB_ZONE_OF_CPUS);
	}
}

/**
 * struct lb_zone_search - an answer that all cores share
 * @zone: the zone found, or NULL
 * @generation: of the list that was searched
 * @expires_ns: when to search again
 */
struct lb_zone_search {
	struct lb_zone *zone;
	unsigned long generation;
	u64 expires_ns;
};

/* Whether to search now. If so, the answer will stand for @lasts_ns. */
static bool lb_search_due(struct lb_zone_search *search, u64 now_ns, u64 lasts_ns)
{
	if (search->generation == lb_zones_generation && now_ns <= search->expires_ns)
		return false;
	*search = (struct lb_zone_search){ NULL, lb_zones_generation, now_ns + lasts_ns };
	return true;
}

static struct lb_zone *lb_hottest_of_cpus(u64 now_ns)
{
	static struct lb_zone_search hottest;
	s32 hottest_mc = LB_NO_TEMP;
	struct lb_zone *zone;

	if (!lb_search_due(&hottest, now_ns, 0))
		return hottest.zone;
	list_for_each_entry(zone, &lb_zones, node) {
		if (lb_type_is_of_cpus(zone->type) && lb_zone_temp_mc(zone, now_ns) > hottest_mc) {
			hottest.zone = zone;
			hottest_mc = zone->temp_mc;
		}
	}
	return hottest.zone;
}

/* This reads zones that may be slow and none of our business, so only once a second. */
static struct lb_zone *lb_only_usable(u64 now_ns)
{
	static struct lb_zone_search only;
	struct lb_zone *zone;

	if (!lb_search_due(&only, now_ns, LB_NS_PER_S))
		return only.zone;
	list_for_each_entry(zone, &lb_zones, node) {
		if (lb_type_is_foreign(zone->type) || lb_zone_temp_mc(zone, now_ns) == LB_NO_TEMP)
			continue;
		if (only.zone) {
			/* One of them failing later would not make the other the right one. */
			only = (struct lb_zone_search){ NULL, lb_zones_generation, U64_MAX };
			break;
		}
		only.zone = zone;
	}
	return only.zone;
}

static bool lb_zone_serves(struct lb_core *core, u64 now_ns)
{
	struct lb_zone_binding *binding = &core->source.zone;

	lb_follow_list(core);
	if (binding->rank == LB_ZONE_NONE && lb_only_usable(now_ns))
		lb_bind(binding, lb_only_usable(now_ns), LB_ZONE_ONLY);
	return binding->rank != LB_ZONE_NONE;
}

static s32 lb_zone_read(struct lb_core *core, u64 now_ns)
{
	struct lb_zone_binding *binding = &core->source.zone;

	lb_follow_list(core);
	if (binding->rank == LB_ZONE_OF_CPUS && lb_hottest_of_cpus(now_ns))
		lb_bind(binding, lb_hottest_of_cpus(now_ns), LB_ZONE_OF_CPUS);
	core->source.group = (unsigned long)binding->zone;
	return binding->zone ? lb_zone_temp_mc(binding->zone, now_ns) : LB_NO_TEMP;
}

static bool lb_type_is_shared(const char *type, unsigned int index)
{
	struct lb_zone *zone;

	list_for_each_entry(zone, &lb_zones, node)
		if (zone->index != index && !strcmp(zone->type, type))
			return true;
	return false;
}

/* @detail is TYPE#INDEX, or TYPE where that is not ambiguous. */
static int lb_zone_choose(struct lb_core *core, const char *detail)
{
	char name[THERMAL_NAME_LENGTH + sizeof("#4294967295")];
	struct lb_zone *zone;

	list_for_each_entry(zone, &lb_zones, node) {
		snprintf(name, sizeof(name), "%s#%u", zone->type, zone->index);
		if (sysfs_streq(detail, name) || (sysfs_streq(detail, zone->type) &&
						  !lb_type_is_shared(zone->type, zone->index))) {
			lb_bind(&core->source.zone, zone, LB_ZONE_NAMED);
			return 0;
		}
	}
	return -EINVAL;
}

static ssize_t lb_zone_show(const struct lb_core *core, char *buf)
{
	const struct lb_zone_binding *binding = &core->source.zone;

	if (binding->index || lb_type_is_shared(binding->type, binding->index))
		return sysfs_emit(buf, "zone:%s#%u\n", binding->type, binding->index);
	return sysfs_emit(buf, "zone:%s\n", binding->type);
}

const struct lb_sensor lb_zone_sensor = {
	.name	= "zone",
	.init	= lb_zone_list_init,
	.exit	= lb_zone_list_exit,
	.choose	= lb_zone_choose,
	.serves	= lb_zone_serves,
	.read	= lb_zone_read,
	.show	= lb_zone_show,
};
