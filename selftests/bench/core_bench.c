// SPDX-License-Identifier: GPL-2.0
/* What the core costs: one accounting step beside libm, and a sample from 4 to 1024 cores. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <lifebank/policy.h>

#include "../unit/doubles.h"
#include "lib/util.h"
#include "lib/wear_options.h"

#define POINTS		4096
#define STEPS		(1 << 20)
#define ROUNDS		15
#define TOP_KHZ		3600000

static struct lb_sample samples[POINTS];
static struct lb_config *config;
static struct lb_account account;
static double ages[5], earned;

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

/* The same sums from the same sample. Out of line, as the core's step is. */
static __attribute__((noinline)) void charge_in_doubles(const struct lb_sample *sample)
{
	double freq = (double)sample->point.freq_khz / account.qual.freq_khz, rates[4];
	double dt_s = sample->dt_ns * 1e-9;
	struct conditions at = { 90 + ZERO_C, sample->point.temp_mc * 1e-3 + ZERO_C, freq,
				 estimated_voltage(freq), sample->point.busy_ppm * 1e-6 };

	ages[4] += ramp(&at, rates) * dt_s;
	for (int i = 0; i < 4; i++)
		ages[i] += rates[i] * dt_s;
	earned += dt_s;
}

static void bench_step(void)
{
	double fixed_s = INFINITY, doubles_s = INFINITY, start;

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
	printf("ramp step: libm %.1f ns / core %.1f ns = %.2f (want 3 or more); ages differ by %.4f%%\n",
	       doubles_s / STEPS * 1e9, fixed_s / STEPS * 1e9, doubles_s / fixed_s,
	       100 * fabs(lb_account_age_ns(&account) / 1e9 / ages[4] - 1));
}

struct core {
	struct lb_account account;
	struct lb_control control;
};

/* Seconds for one sample of @count cores under the default policy. */
static double sample_s(int count)
{
	static const u32 khz[] = { 1200000, 1600000, 2000000, 2400000, 2800000, 3200000, TOP_KHZ };
	const struct lb_steps steps = { khz, ARRAY_SIZE(khz) };
	struct core *cores = xcalloc(count, sizeof(*cores));
	const int ticks = 2400;
	double start;

	for (int i = 0; i < count; i++)
		cores[i].account.qual = account.qual;
	start = cpu_s();
	for (int tick = 0; tick < ticks; tick++) {
		for (int i = 0; i < count; i++) {
			struct lb_sample sample = samples[(tick + 61 * i) % POINTS];

			sample.clock_ns = tick * sample.dt_ns;
			lb_account_charge(&cores[i].account, config, &sample);
			lb_control_step(&cores[i].control, &cores[i].account, config, &sample,
					&steps);
		}
	}
	free(cores);
	return (cpu_s() - start) / ticks;
}

static void bench_scaling(void)
{
	double smallest_s = 0;

	for (int count = 4; count <= 1024; count *= 4) {
		double each_s = fmin(sample_s(count), sample_s(count)) / count;

		smallest_s = smallest_s ?: each_s;
		printf("sample of %4d cores: %.0f ns a core / %.0f ns at 4 cores = %.2f (1 is linear)\n",
		       count, each_s * 1e9, smallest_s * 1e9, each_s / smallest_s);
	}
	printf("state: %zu bytes a core / 4096 = %.2f (want 1 or less)\n", sizeof(struct core),
	       sizeof(struct core) / 4096.0);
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
	return 0;
}
