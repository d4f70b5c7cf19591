// SPDX-License-Identifier: GPL-2.0
/* What the core costs: one accounting step beside libm, and a sample from 4 to 1024 cores. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <lifebank/chip.h>

#include "../unit/doubles.h"
#include "lib/util.h"
#include "lib/wear_options.h"

#define POINTS		4096
#define STEPS		(1 << 20)
#define ROUNDS		15
#define TOP_KHZ		3600000
#define QUAL_K		(90 + ZERO_C)

static struct lb_sample samples[POINTS];
static struct lb_config *config;
static struct lb_account account;
static double ages[5], earned;
static bool missed;

static double cpu_s(void)
{
	struct timespec time;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static void make_samples(void)
{
	for (int i = 0; i < POINTS; i++)
		samples[i] = (struct lb_sample){
			.point = { 40000 + lrand48() % 60000, 1200000 + lrand48() % 2400000, 0,
				   lrand48() % LB_PPM },
			.dt_ns = 100 * LB_NS_PER_MS,
			.enforced = true,
		};
}

/*
 * The model ramp as one would write it for speed with libm: what depends only on
 * the qualification point is kept, and every power of f shares one logarithm. Out
 * of line, as the core's step is.
 */
static __attribute__((noinline)) void charge_in_doubles(const struct lb_sample *sample)
{
	double temp = sample->point.temp_mc * 1e-3 + ZERO_C, per_kt = 1 / (BOLTZMANN_EV * temp);
	double log_freq = log((double)sample->point.freq_khz * (1.0 / TOP_KHZ));
	double log_heat = 0.9 * (1 / (BOLTZMANN_EV * QUAL_K) - per_kt), dt_s = sample->dt_ns * 1e-9;
	double margin = (500 - temp) * (1 / (500 - QUAL_K));
	double swing = (temp - 298.15) * (1 / (QUAL_K - 298.15));
	double rates[4] = {
		sample->point.busy_ppm * 1e-6 * exp(1.1 * 1.42206 * log_freq + log_heat),
		margin * margin * sqrt(margin) * exp(log_heat),
		exp(0.42206 * log_freq * (78 - 0.081 * temp) - tddb_exponent(QUAL_K) -
		    (0.759 - 66.8 * BOLTZMANN_EV * per_kt - 8.37e-4 * temp) * per_kt),
		swing > 0 ? pow(swing, 2.35) : 0,
	};

	for (int i = 0; i < 4; i++)
		ages[i] += rates[i] * dt_s;
	ages[4] += (rates[0] + rates[1] + rates[2] + rates[3]) * 0.25 * dt_s;
	earned += dt_s;
}

static void judge(bool met)
{
	puts(met ? "" : " MISSED");
	missed |= !met;
}

static void bench_step(void)
{
	double fixed_s = INFINITY, doubles_s = INFINITY, start, error;

	for (int round = 0; round < ROUNDS; round++) {
		start = cpu_s();
		for (int i = 0; i < STEPS; i++)
			lb_account_charge(&account, config, &samples[i % POINTS]);
		fixed_s = fmin(fixed_s, cpu_s() - start);

		start = cpu_s();
		for (int i = 0; i < STEPS; i++)
			charge_in_doubles(&samples[i % POINTS]);
		doubles_s = fmin(doubles_s, cpu_s() - start);
	}
	error = fabs(lb_account_age_ns(&account) / 1e9 / ages[4] - 1);
	printf("ramp step: libm %.1f ns / core %.1f ns = %.2f (want 1 or more); ages differ by %.4f%%",
	       doubles_s / STEPS * 1e9, fixed_s / STEPS * 1e9, doubles_s / fixed_s, 100 * error);
	judge(doubles_s >= fixed_s && error < 1e-3);
}

struct core {
	struct lb_account account;
	struct lb_control control;
	struct lb_member member;
};

/* Seconds for one sample of @count cores on one sensor and heat sink, under the default policy. */
static double sample_s(int count)
{
	static const u32 khz[] = { 1200000, 1600000, 2000000, 2400000, 2800000, 3200000, TOP_KHZ };
	struct core *cores = xcalloc(count, sizeof(*cores));
	struct lb_group sensor = { 0 }, package = { 0 };
	struct lb_chip chip = { 0 };
	const int ticks = 1200;
	double start;

	for (int i = 0; i < count; i++) {
		cores[i].account.qual = account.qual;
		cores[i].member = (struct lb_member){
			.account = &cores[i].account, .control = &cores[i].control,
			.steps = { khz, ARRAY_SIZE(khz) }, .sensor = &sensor, .package = &package,
		};
	}
	start = cpu_s();
	for (int tick = 0; tick < ticks; tick++) {
		for (int i = 0; i < count; i++) {
			struct lb_sample *sample = &cores[i].member.sample;

			*sample = samples[(tick + 61 * i) % POINTS];
			sample->point.temp_mc = samples[tick].point.temp_mc;
			sample->clock_ns = tick * sample->dt_ns;
			lb_account_charge(&cores[i].account, config, sample);
		}
		for (lb_chip_begin(&chip, config); lb_chip_next_pass(&chip);)
			for (int i = 0; i < count; i++)
				lb_chip_visit(&chip, &cores[i].member);
	}
	free(cores);
	return (cpu_s() - start) / ticks;
}

/* A thousand cores no longer fit the caches, hence the allowance. */
static void bench_scaling(void)
{
	double smallest_s = 0;

	for (int count = 4; count <= 1024; count *= 4) {
		double each_s = fmin(sample_s(count), sample_s(count)) / count;

		smallest_s = smallest_s ?: each_s;
		printf("sample of %4d cores: %.0f ns a core / %.0f ns at 4 = %.2f (want 2 or less)",
		       count, each_s * 1e9, smallest_s * 1e9, each_s / smallest_s);
		judge(each_s <= 2 * smallest_s);
	}
}

int main(void)
{
	struct lb_settings settings;

	lb_settings_init(&settings);
	config = wear_config(&settings);
	lb_qual_set(&account.qual, TOP_KHZ, 0);
	make_samples();
	bench_step();
	bench_scaling();
	free(config);
	return missed;
}
