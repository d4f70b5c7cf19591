/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which sensor is a core's, and what to make of its reading. The module and the
 * command each describe what they can see in a struct lb_survey, and both come
 * here for the answer: a core takes the hottest of the sensors that fit it best.
 */
#ifndef _LIFEBANK_SENSOR_RULES_H
#define _LIFEBANK_SENSOR_RULES_H

#include <lifebank/wear.h>

#define LB_OFFSET_MAX_MC 50000

/* What a sensor is to a core, from the weakest claim to the strongest. */
enum lb_fit {
	LB_FIT_NONE,
	LB_FIT_UNKNOWN,		/* a zone that may measure anything; serves if it is the only one */
	LB_FIT_SOC,		/* somewhere on the same chip */
	LB_FIT_CPUS,		/* some CPUs', which may be this one */
	LB_FIT_CONTROL,		/* its package's, plus any offset meant for the fans */
	LB_FIT_PACKAGE,
	LB_FIT_DIES,		/* one of its package's dies, which may be its own */
	LB_FIT_CLUSTER,
	LB_FIT_CORE,
	LB_FIT_NAMED,		/* the user's choice */
};

/* The ways in which drivers number the parts of a machine. */
enum lb_scope {
	LB_PACKAGES_BY_ID,
	LB_DIES_BY_ID,
	LB_DIES_BY_CPU,
	LB_CLUSTERS_BY_CPU,
	LB_SCOPES
};

/**
 * struct lb_site - where a core is
 * @next: in the survey
 * @cpu: the lowest of its CPUs
 * @core_id: as topology has it
 * @package_id: the same
 * @die_id: the same
 * @cluster_id: the same
 * @clock: the lowest CPU of its cpufreq policy, or else @cpu
 * @top_khz: its highest frequency, or 0
 * @shares_clock: from here on, filled in by lb_survey_study()
 * @leads: in each scope, it is the first core of its part
 * @rank: in each scope, the number of its part
 */
struct lb_site {
	struct lb_site *next;
	int cpu, core_id, package_id, die_id, cluster_id, clock;
	u32 top_khz;
	bool shares_clock;
	bool leads[LB_SCOPES];
	u16 rank[LB_SCOPES];
};

/**
 * struct lb_probe - a thermal zone, or one temperature of a chip in hwmon
 * @next: in the survey
 * @chip: the name of the hwmon chip, or NULL for a zone
 * @name: the kernel's label, or the zone's type
 * @unit: orders chips by their devices, and zones of one type by their arrival
 * @cooled: the lb_clock_bit() of each clock that its cooling devices slow
 * @temp_mc: its last reading, by lb_probe_take()
 * @answered: it has ever had one
 * @rule: from here on, filled in by lb_survey_study()
 * @number: the one in its name, or -1
 * @leads: it is the first of its series with its number or unit
 * @order: the place of that number or unit in the series
 * @peers: how many different ones the series has
 * @dense: they run from 0 with no gap
 */
struct lb_probe {
	struct lb_probe *next;
	const char *chip, *name;
	int unit;
	u64 cooled;
	s32 temp_mc;
	bool answered;
	const struct lb_rule *rule;
	int number;
	bool leads;
	unsigned int order, peers;
	bool dense;
};

/**
 * struct lb_survey - a machine's cores and sensors
 * @sites: every core whose place is known, in any order
 * @probes: in any order
 * @nr_cpus: present, online or not
 * @partial: some are offline, so that clusters cannot be counted
 * @coretemp_scope: how this kernel numbers coretemp's chips
 * @parts: how many each scope has; filled in by lb_survey_study()
 */
struct lb_survey {
	struct lb_site *sites;
	struct lb_probe *probes;
	unsigned int nr_cpus;
	bool partial;
	enum lb_scope coretemp_scope;
	unsigned int parts[LB_SCOPES];
};

/* Call this after any change to the survey, and before the next three. */
void lb_survey_study(struct lb_survey *survey);
enum lb_fit lb_probe_fit(const struct lb_survey *survey, const struct lb_probe *probe,
			 const struct lb_site *site);

/* Whether it is a zone whose fit can only be LB_FIT_UNKNOWN. */
bool lb_probe_is_unknown(const struct lb_probe *probe);

/* How likely it is to be a processor's, for a person who must choose. 0 if it cannot be. */
unsigned int lb_probe_promise(const struct lb_probe *probe);

#define LB_NO_CPU	(-1)
#define LB_ANY_CPU	S32_MAX

/* The CPU whose clock a cooling device of this type slows, or one of those two. */
int lb_cooled_cpu(const char *type);

/* A clock that has no bit of its own counts as all of them. */
static inline u64 lb_clock_bit(int clock)
{
	return clock < 64 ? 1ULL << clock : U64_MAX;
}

/* Keep a new reading in @probe, or LB_NO_TEMP if it is not to be believed. */
void lb_probe_take(struct lb_probe *probe, s64 temp_mc);

/*
 * Whether @probe, and not @so_far (which may be NULL), speaks for a set that has
 * both. The hottest does, unless one has stopped answering: it may be the hottest.
 */
bool lb_probe_prevails(const struct lb_probe *probe, const struct lb_probe *so_far);

/* An AMD die's reading or, if the package's is too far from it, the package's. */
s32 lb_die_temp_mc(s32 die_mc, s32 package_mc);

/* A reading plus the user's offset, which can neither mend an absurd one nor blind a hot core. */
s32 lb_temp_corrected(s32 temp_mc, s32 offset_mc);

#endif
