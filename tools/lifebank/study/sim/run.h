/* SPDX-License-Identifier: GPL-2.0 */
/* Play a load trace on a chip under one policy. For anything else, step a machine.h yourself. */
#ifndef LIFEBANK_SIM_RUN_H
#define LIFEBANK_SIM_RUN_H

#include "study/sim/machine.h"

/* The module's policies, and the yardsticks that only a simulator can have. */
enum sim_policy { SIM_NO_BOOST, SIM_MONITOR, SIM_DTM, SIM_FIXED_STEP, SIM_FIXED, SIM_S_DRM,
		  SIM_P_DRM, SIM_AUTO, SIM_ORACLE, SIM_POLICIES };

extern const char *const sim_policy_names[SIM_POLICIES];

/**
 * struct sim_tally - how a core did, or each of several alike
 * @cluster: its number
 * @cpu: Linux's number for the core, or for the first of them
 * @copies: how many there are
 * @asked: the sum of each interval's demand, as a share of full speed
 * @served: and of what was done
 * @busy: and of the share of the interval that this took
 * @boosted: the part of @busy that was above the base frequency
 * @min_balance_ns: the lowest balance; under the strict budget, of any mechanism
 * @peak_temp_c: the highest temperature
 * @cap_changes: how often the cap moved
 * @unrated: how many intervals ended in a cell for which a rating has no hours
 * @qual: the account's
 * @totals: the account at the end
 */
struct sim_tally {
	unsigned int cluster, cpu, copies;
	double asked, served, busy, boosted;
	s64 min_balance_ns;
	double peak_temp_c;
	u64 cap_changes, unrated;
	struct lb_qual qual;
	struct lb_totals totals;
};

static inline double sim_tally_unserved(const struct sim_tally *tally)
{
	return tally->asked > 0 ? 1 - tally->served / tally->asked : 0;
}

/**
 * struct sim_result - how a policy did
 * @unserved: the share of all demand that was lost
 * @speed: of the cores while they were busy, as a share of their top step
 * @boost_share: of their busy time, what was above the base frequency
 * @min_balance_s: the lowest of any core
 * @peak_temp_c: the highest of any core
 * @cap_changes: the most of any core
 * @unrated_s: the most of any core
 * @cap_khz: the first cluster's mean cap, where that is chosen once; else 0
 * @totals: of the core that ends with the lowest balance, since the chip lasts no longer
 * @worst: its place in @cores
 * @count: how many of those there are
 * @cores: cluster by cluster
 */
struct sim_result {
	double unserved, speed, boost_share;
	double min_balance_s;
	double peak_temp_c;
	u64 cap_changes;
	double unrated_s, cap_khz;
	struct lb_totals totals;
	unsigned int worst, count;
	struct sim_tally cores[CHIP_MAX_CORES];
};

/* The module's policy that @policy is, or LB_POLICIES for a yardstick. */
int sim_module_policy(enum sim_policy policy);

void sim_run(const struct sim_job *job, enum sim_policy policy, struct sim_result *result);

/* The same with every core held to its lowest step, which no policy can undercut. */
void sim_run_slowest(const struct sim_job *job, struct sim_result *result);

#endif
