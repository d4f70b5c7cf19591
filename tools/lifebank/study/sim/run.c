// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "lib/util.h"
#include "study/sim/fixed.h"
#include "study/sim/oracle.h"
#include "study/sim/run.h"

#define STEPS_BETWEEN_PROGRESS	(1 << 18)

const char *const sim_policy_names[SIM_POLICIES] = {
	"monitor", "dtm", "fixed", "s_drm", "p_drm", "auto", "oracle",
};

static struct lb_config *config_for(const struct sim_job *job, enum sim_policy policy)
{
	/* The oracle's plan is a limit. Under it, p_drm with no patience mends its rounding. */
	static const enum lb_policy in_core[SIM_POLICIES] = {
		[SIM_MONITOR] = LB_MONITOR, [SIM_DTM] = LB_DTM, [SIM_FIXED] = LB_MONITOR,
		[SIM_S_DRM] = LB_S_DRM, [SIM_P_DRM] = LB_P_DRM, [SIM_AUTO] = LB_AUTO,
		[SIM_ORACLE] = LB_P_DRM,
	};
	struct lb_config *config = xcalloc(1, sizeof(*config));
	struct lb_settings settings = job->settings;

	settings.policy = in_core[policy];
	settings.interval_ms = lrint(fmin(fmax(job->interval_s * 1e3, 10), 10000));
	if (policy == SIM_ORACLE)
		settings.hot_phase_s = 1;
	lb_config_build(config, &settings);
	return config;
}

static void play(const struct sim_job *job, struct sim_core *core, struct oracle *oracle,
		 struct sim_result *result)
{
	u64 steps = sim_step_count(job->load, job->interval_s);
	bool controlled = core->config->settings.policy != LB_MONITOR;
	double asked = 0, lost = 0;
	s64 min_balance_ns = 0;
	size_t row = 0;

	result->peak_temp_c = core->temp_c;
	for (u64 i = 0; i < steps; i++) {
		double time_s = (s64)i * job->interval_s;
		double demand = sim_demand(job->load, &row, time_s, (s64)(i + 1) * job->interval_s);
		unsigned int cap_step = core->cap_step;

		if (oracle)
			core->limit_step = oracle_step(oracle, core, time_s);
		asked += demand;
		lost += demand - (controlled ? sim_core_step(core, demand) :
					       sim_core_step_uncontrolled(core, demand));
		result->cap_changes += i && core->cap_step != cap_step;
		min_balance_ns = lb_min(min_balance_ns,
					lb_tightest_ns(&core->account.bank.totals, core->config));
		if (core->temp_c > result->peak_temp_c)
			result->peak_temp_c = core->temp_c;
		if (job->watch)
			job->watch(job->context, core, time_s);
		if (job->progress && i % STEPS_BETWEEN_PROGRESS == 0)
			job->progress(job->context, (double)i / steps);
	}
	result->unserved = asked > 0 ? lost / asked : 0;
	result->min_balance_s = min_balance_ns / 1e9;
	result->totals = core->account.bank.totals;
}

void sim_run(const struct sim_job *job, enum sim_policy policy, struct sim_result *result)
{
	struct lb_config *config = config_for(job, policy);
	struct oracle *oracle = policy == SIM_ORACLE ? oracle_new(job, config) : NULL;
	struct sim_core *core = xcalloc(1, sizeof(*core));

	*result = (struct sim_result){ 0 };
	sim_core_init(core, job->chip, config, &job->qual, job->interval_s);
	if (policy == SIM_FIXED)
		core->limit_step = sim_fixed_step(job->chip, config, &job->qual);
	play(job, core, oracle, result);
	oracle_free(oracle);
	free(core);
	free(config);
}
