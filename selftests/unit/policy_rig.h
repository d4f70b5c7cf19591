/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A core for tests of the policies, with faults that the simulator lacks: a
 * late, seldom read, coarse or noisy sensor, and uneven samples. It is the reference chip,
 * written out again so that these tests do not rest on the simulator.
 */
#ifndef LIFEBANK_POLICY_RIG_H
#define LIFEBANK_POLICY_RIG_H

#include <lifebank/policy.h>

#include "made_up_load.h"

#define RIG_STEPS	25
#define RIG_LOW_KHZ	1200000
#define RIG_TOP_KHZ	3600000

#define for_each_banking(policy) \
	for (enum lb_policy policy = LB_S_DRM; (policy) < LB_POLICIES; (policy)++)

/* What a stretch of time came to. */
struct stretch {
	double speed, temp_c, peak_c, rate, min_balance_s;
	int cap_moves;
};

struct rig {
	struct lb_settings settings;
	struct lb_config config;
	struct lb_account account;
	struct lb_control control;
	u32 khz[RIG_STEPS];
	struct lb_steps steps;
	u64 seed, clock_ns;
	double temp_c, ambient_c, tau_s, headroom;
	double jitter, noise_k, quantum_k;
	int reread_samples, unread;
	s32 reading_mc;
	bool late, blind, unenforced, deaf, heatless;
};

/* Call after changing @rig->settings. */
static inline void rig_apply(struct rig *rig)
{
	lb_config_build(&rig->config, &rig->settings);
}

/* Model em, qualified at 75 C: at full load the core reaches 105 C and wears at 13. */
static inline struct rig *rig_new(enum lb_policy policy)
{
	static struct rig rig;

	rig = (struct rig){ .temp_c = 45, .ambient_c = 45, .tau_s = 10, .seed = 1 };
	for (int i = 0; i < RIG_STEPS; i++)
		rig.khz[i] = RIG_LOW_KHZ + i * 100000;
	rig.steps = (struct lb_steps){ rig.khz, RIG_STEPS };
	lb_settings_init(&rig.settings);
	lb_settings_load_model(&rig.settings, LB_MODEL_EM);
	rig.settings.policy = policy;
	rig.settings.qual_temp_mc = 75000;
	rig_apply(&rig);
	lb_qual_set(&rig.account.qual, RIG_TOP_KHZ, 0);
	return &rig;
}

static inline double rig_balance_s(const struct rig *rig)
{
	return lb_account_balance_ns(&rig->account) / 1e9;
}

static inline s32 rig_sense_mc(struct rig *rig, double temp_c)
{
	if (rig->noise_k)
		temp_c += random_in(&rig->seed, -rig->noise_k, rig->noise_k);
	if (rig->quantum_k)
		temp_c = round(temp_c / rig->quantum_k) * rig->quantum_k;
	if (--rig->unread <= 0) {
		rig->unread = rig->reread_samples;
		rig->reading_mc = lrint(temp_c * 1e3);
	}
	return rig->blind ? LB_NO_TEMP : rig->reading_mc;
}

/* One sample at @demand. Returns the speed served. */
static inline double rig_sample(struct rig *rig, double demand, double dt_s)
{
	u32 cap_khz = rig->deaf || !rig->control.cap_khz ? RIG_TOP_KHZ : rig->control.cap_khz;
	double wanted_khz = ceil(demand * (1 + rig->headroom) * 36) * 1e5;
	double khz = fmin(fmax(wanted_khz, RIG_LOW_KHZ), cap_khz);
	double f = khz / RIG_TOP_KHZ, busy = fmin(demand / f, 1), before_c = rig->temp_c;
	double rise_k = rig->heatless ? 0 : 60 * busy * pow(f, 1.84412);
	struct lb_sample sample = { .dt_ns = dt_s * 1e9, .enforced = !rig->unenforced };

	rig->temp_c += (rig->ambient_c + rise_k - rig->temp_c) * -expm1(-dt_s / rig->tau_s);
	rig->clock_ns += sample.dt_ns;
	sample.clock_ns = rig->clock_ns;
	sample.point = (struct lb_point){ rig_sense_mc(rig, rig->late ? before_c : rig->temp_c),
					  khz, 0, busy * LB_PPM };
	lb_account_charge(&rig->account, &rig->config, &sample);
	lb_control_step(&rig->control, &rig->account, &rig->config, &sample, &rig->steps);
	return busy * f;
}

static inline struct stretch rig_run(struct rig *rig, double demand, double seconds)
{
	struct stretch sum = { .min_balance_s = INFINITY };
	double time_s = 0;

	while (time_s < seconds - 1e-6) {
		double dt_s = rig->settings.interval_ms / 1e3 *
			      (1 + rig->jitter * random_in(&rig->seed, -1, 1));
		u32 cap_khz = rig->control.cap_khz;

		sum.speed += rig_sample(rig, demand, dt_s) * dt_s;
		sum.temp_c += rig->temp_c * dt_s;
		sum.rate += (double)rig->account.rates[LB_POOLED] / LB_ONE * dt_s;
		sum.peak_c = fmax(sum.peak_c, rig->temp_c);
		sum.min_balance_s = fmin(sum.min_balance_s, rig_balance_s(rig));
		sum.cap_moves += rig->control.cap_khz != cap_khz;
		time_s += dt_s;
	}
	sum.speed /= time_s;
	sum.temp_c /= time_s;
	sum.rate /= time_s;
	return sum;
}

/* Give the core a past: @days of it, at a mean @rate. */
static inline void rig_age(struct rig *rig, double days, double rate)
{
	struct lb_totals *totals = &rig->account.bank.totals;

	totals->counted_ns += days * LB_NS_PER_DAY;
	totals->earned_ns += days * LB_NS_PER_DAY;
	for (int i = 0; i < LB_BUDGETS; i++)
		totals->age_ns[i] += rate * days * LB_NS_PER_DAY;
}

#define assert_between(got, low, high) check_between(got, low, high, #got, __FILE__, __LINE__)

static inline void check_between(double got, double low, double high, const char *what,
				 const char *file, int line)
{
	if (got >= low && got <= high)
		return;
	print_error("# %s is %.6g, want %.6g to %.6g\n", what, got, low, high);
	_fail(file, line);
}

#endif
