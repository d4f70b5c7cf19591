// SPDX-License-Identifier: GPL-2.0
/* What there is to say about a core, for sysfs and the tracepoints. */
#include "lifebank.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static bool lb_persists(u32 samples)
{
	return samples >= 3 && samples * lb_interval_ns() >= LB_NS_PER_S;
}

static u32 lb_count_run(u32 samples, bool holds)
{
	return holds ? min(samples + 1, 1000U) : 0;
}

/* What the hardware was last asked for: a governor's choice, or else the whole range. */
static u32 lb_requested_khz(const struct cpufreq_policy *policy)
{
	return READ_ONCE(policy->governor) ? READ_ONCE(policy->cur) : READ_ONCE(policy->max);
}

/*
 * Set the last sample beside the limits that held during it. Nothing else shows
 * that firmware ignores a cap, or has one of its own.
 */
void lb_watch_delivery(struct lb_core *core)
{
	struct lb_domain *domain = lb_core_domain(core);
	u32 khz = core->point.freq_khz, cap_khz = core->control.cap_khz;

	if (!domain || !core->enforced || cap_khz >= lb_boost_offered_khz(&domain->boost))
		core->over_cap = 0;
	else if (core->point.busy_ppm > LB_PPM / 20)
		core->over_cap = lb_count_run(core->over_cap, khz > cap_khz + cap_khz / 20);

	core->under_request = lb_count_run(core->under_request,
					   domain && core->point.busy_ppm > LB_PPM * 9 / 10 &&
					   khz < lb_requested_khz(domain->policy) / 3 * 2);
}

u32 lb_core_cap_khz(const struct lb_core *core)
{
	struct lb_domain *domain = lb_core_domain(core);

	if (!domain)
		return 0;
	return core->enforced ? core->control.cap_khz : lb_boost_offered_khz(&domain->boost);
}

/* A switch that stands off at our wish is a cap too. */
static bool lb_boost_withheld(const struct lb_core *core, const struct lb_domain *domain)
{
	return core->boost_wanted == LB_WANT_OFF && !domain->boost.on && core->member.capped;
}

bool lb_core_boosting(const struct lb_core *core)
{
	struct lb_domain *domain = lb_core_domain(core);

	return domain && lb_core_online(core) && domain->boost.kind != LB_NO_BOOST &&
	       domain->boost.on && domain->cap_khz > domain->boost.base_khz &&
	       (domain->boost.base_khz || domain->cap_khz == LB_NO_CAP);
}

enum lifebank_state lb_core_state(const struct lb_core *core)
{
	struct lb_domain *domain = lb_core_domain(core);

	if (!lb_core_online(core))
		return LIFEBANK_OFFLINE;
	if (core->point.temp_mc == LB_NO_TEMP)
		return LIFEBANK_BLIND;
	if (core->enforced && lb_persists(core->over_cap))
		return LIFEBANK_CAP_IGNORED;
	if (core->enforced && core->control.overspending)
		return LIFEBANK_OVERSPENDING;
	if (lb_account_balance_ns(&core->account) < 0)
		return LIFEBANK_IN_DEBT;
	if (domain && (lb_core_cap_khz(core) < lb_boost_offered_khz(&domain->boost) ||
		       lb_boost_withheld(core, domain)))
		return LIFEBANK_CAPPED;
	if (core->account.rates[LB_POOLED] > lb_config.income)
		return LIFEBANK_SPENDING;
	return LIFEBANK_BANKING;
}

const char *lb_core_limited_by(const struct lb_core *core)
{
	struct lb_domain *domain = lb_core_domain(core);
	u32 uncapped_khz, lowest_khz;

	if (!domain || !lb_core_online(core))
		return "none";

	/* The requests, since policy->max follows them only later. */
	uncapped_khz = lb_boost_uncapped_khz(&domain->boost);
	lowest_khz = READ_ONCE(domain->policy->constraints.max_freq.target_value);
	if (lowest_khz < min(domain->cap_khz, uncapped_khz))
		return "other";
	if (lb_persists(core->under_request))
		return "hardware";
	if (domain->cap_khz < uncapped_khz || lb_boost_withheld(core, domain))
		return "lifebank";
	return "none";
}

static void lb_trace_cpus(const struct lb_core *core, u64 now_ns)
{
	const struct lb_account *account = &core->account;
	struct lifebank_core record = {
		.first_cpu	= core->cpus->id,
		.time_ns	= now_ns,
		.balance_ns	= lb_account_balance_ns(account),
		.age_ns		= lb_account_age_ns(account),
		.worn_ns	= lb_account_age_ns(account) -
				  core->origin.restored.age_ns[LB_POOLED],
		.blind_ns	= account->bank.totals.blind_ns,
		.rate_ppm	= lb_ratio_to_ppm(account->rates[LB_POOLED]),
		.idle_rate_ppm	= lb_ratio_to_ppm(lb_account_idle_rate(account, &lb_config)),
		.temp_mc	= core->point.temp_mc,
		.freq_khz	= core->point.freq_khz,
		.busy_ppm	= core->point.busy_ppm,
		.cap_khz	= lb_core_cap_khz(core),
		.state		= lb_core_state(core),
	};
	struct lb_cpu *cpu;

	lb_for_each_cpu(cpu, core)
		trace_lifebank_sample(cpu->id, &record);
}

void lb_core_trace(const struct lb_core *core, u64 now_ns)
{
	if (trace_lifebank_sample_enabled())
		lb_trace_cpus(core, now_ns);
	if (lb_core_online(core))
		trace_lifebank_control(core);
}
