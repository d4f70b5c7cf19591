// SPDX-License-Identifier: GPL-2.0
/*
 * Thermal zones as a source, chosen by the rules of sensor_rules.h. When a core's
 * zone fails or goes, the core is blind until that zone is back, rather than
 * quietly on another.
 */
#include "lifebank.h"
#include "zone_list.h"

#include <linux/topology.h>

static struct lb_survey lb_survey;

/* Counts the surveys, so that each core can tell that there has been one. */
static unsigned long lb_generation;

static struct lb_site lb_site_of(const struct lb_core *core)
{
	struct lb_domain *domain = lb_core_domain(core);
	int cpu = core->cpus->id;

	return (struct lb_site){
		.cpu		= cpu,
		.package_id	= topology_physical_package_id(cpu),
		.die_id		= topology_die_id(cpu),
		/* No x86 zone is a cluster's, and older kernels do not export the id there. */
		.cluster_id	= IS_ENABLED(CONFIG_X86) ? 0 : topology_cluster_id(cpu),
		.clock		= lb_clock_of(cpu),
		.top_khz	= domain ? READ_ONCE(domain->policy->cpuinfo.max_freq) : 0,
	};
}

static void lb_take_survey(void)
{
	struct lb_core *core;
	struct lb_zone *zone;

	lb_survey = (struct lb_survey){
		.nr_cpus = num_present_cpus(),
		.partial = num_online_cpus() < num_present_cpus(),
	};
	lb_for_each_core(core) {
		struct lb_site *site = &core->source.zone.site;

		/* Some architectures wipe the topology of a CPU that goes offline. */
		if (lb_core_online(core) || site->cpu != core->cpus->id)
			*site = lb_site_of(core);
		site->next = lb_survey.sites;
		lb_survey.sites = site;
	}
	lb_zones_find_cooling();
	lb_for_each_zone(zone) {
		zone->probe.next = lb_survey.probes;
		lb_survey.probes = &zone->probe;
	}
	lb_survey_study(&lb_survey);
	lb_generation++;
}

/*
 * Survey again if anything has changed. Cooling devices are bound some time after
 * they are announced, and silently, so then look again at intervals that double.
 */
static void lb_follow_machine(const struct lb_core *core, u64 now_ns)
{
	const struct lb_site *site = &core->source.zone.site;
	static unsigned int online_cpus;
	static u64 changed_ns, again_ns;
	struct lb_site now = lb_site_of(core);

	if (lb_zones_changed || online_cpus != num_online_cpus() || site->cpu != now.cpu ||
	    site->clock != now.clock || site->top_khz != now.top_khz)
		changed_ns = now_ns;
	else if (now_ns <= again_ns)
		return;
	again_ns = now_ns + (now_ns - changed_ns);
	online_cpus = num_online_cpus();
	lb_zones_changed = false;
	lb_take_survey();
}

static bool lb_serves(const struct lb_zone *zone, const struct lb_core *core)
{
	return core->source.zone.fit && test_bit(core->cpus->id, zone->serves);
}

/* A zone that is gone keeps the cores that it had, and gains none. */
static enum lb_fit lb_fit(const struct lb_zone *zone, const struct lb_core *core)
{
	if (!zone->tz && !lb_serves(zone, core))
		return LB_FIT_NONE;
	return lb_probe_fit(&lb_survey, &zone->probe, &core->source.zone.site);
}

/* Give the core the zone @only or, if that is NULL, all that have this fit. */
static void lb_bind(struct lb_core *core, struct lb_zone *only, enum lb_fit fit)
{
	struct lb_zone_binding *binding = &core->source.zone;
	struct lb_zone *zone;

	lb_for_each_zone(zone) {
		bool serves = only ? zone == only : lb_fit(zone, core) == fit;

		__assign_bit(core->cpus->id, zone->serves, serves);
		if (serves)
			binding->zone = zone;
	}
	binding->fit = fit;
}

/*
 * The one zone of unknown meaning that has ever answered, or NULL. These may be
 * slow and none of our business, so try them only once a second.
 */
static struct lb_zone *lb_only_usable(u64 now_ns)
{
	static unsigned long generation;
	static u64 again_ns;
	bool due = generation != lb_generation || now_ns >= again_ns;
	struct lb_zone *zone, *only = NULL;

	if (due)
		again_ns = now_ns + LB_NS_PER_S;
	generation = lb_generation;
	lb_for_each_zone(zone) {
		if (!zone->tz || !lb_probe_is_unknown(&zone->probe))
			continue;
		if (due && !zone->probe.answered)
			lb_zone_refresh(zone, now_ns);
		if (zone->probe.answered && only)
			return NULL;
		if (zone->probe.answered)
			only = zone;
	}
	return only;
}

static bool lb_zone_serves(struct lb_core *core, u64 now_ns)
{
	struct lb_zone_binding *binding = &core->source.zone;
	enum lb_fit best = LB_FIT_NONE;
	struct lb_zone *zone;

	lb_follow_machine(core, now_ns);
	if (binding->generation != lb_generation) {
		binding->generation = lb_generation;
		lb_for_each_zone(zone)
			best = max(best, lb_fit(zone, core));
		if (best > LB_FIT_UNKNOWN)
			lb_bind(core, NULL, best);
	}
	zone = binding->fit ? NULL : lb_only_usable(now_ns);
	if (zone)
		lb_bind(core, zone, LB_FIT_UNKNOWN);
	return binding->fit;
}

static s32 lb_zone_read(struct lb_core *core, u64 now_ns)
{
	struct lb_zone_binding *binding = &core->source.zone;
	struct lb_probe *speaker = NULL;
	struct lb_zone *zone;

	lb_for_each_zone(zone) {
		if (!lb_serves(zone, core))
			continue;
		lb_zone_refresh(zone, now_ns);
		if (lb_probe_prevails(&zone->probe, speaker)) {
			speaker = &zone->probe;
			binding->zone = zone;
		}
	}
	core->source.group = (unsigned long)binding->zone;
	return binding->zone->probe.temp_mc;
}

static bool lb_has_twin(const struct lb_zone *zone)
{
	struct lb_zone *other;

	lb_for_each_zone(other)
		if (other != zone && other->tz && !strcmp(other->type, zone->type))
			return true;
	return false;
}

/* @detail is TYPE#INDEX, or TYPE where that is not ambiguous. */
static int lb_zone_choose(struct lb_core *core, const char *detail)
{
	char name[THERMAL_NAME_LENGTH + sizeof("#-2147483648")];
	struct lb_zone *zone;

	lb_zones_update();
	lb_for_each_zone(zone) {
		snprintf(name, sizeof(name), "%s#%d", zone->type, zone->probe.unit);
		if (zone->tz && (sysfs_streq(detail, name) ||
				 (sysfs_streq(detail, zone->type) && !lb_has_twin(zone)))) {
			lb_bind(core, zone, LB_FIT_NAMED);
			return 0;
		}
	}
	return -EINVAL;
}

static ssize_t lb_zone_show(const struct lb_core *core, char *buf)
{
	const struct lb_zone *zone = core->source.zone.zone;

	if (zone->probe.unit || lb_has_twin(zone))
		return sysfs_emit(buf, "zone:%s#%d\n", zone->type, zone->probe.unit);
	return sysfs_emit(buf, "zone:%s\n", zone->type);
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
