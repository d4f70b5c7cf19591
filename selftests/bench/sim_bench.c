// SPDX-License-Identifier: GPL-2.0
/* The simulator's speed, and auto's score on loads that none of its constants has seen. */
#include <stdio.h>
#include <time.h>

#include "../unit/made_up_load.h"
#include "study/sim/run.h"

#define WANTED_STEPS	10e6
#define ROUNDS		15

/* The constants were chosen on seeds under 16. */
#define FIRST_SEED	100
#define SEEDS		2

static double cpu_s(void)
{
	struct timespec time;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

/* Returns whether the target is met. The best of a few rounds leaves out the host's noise. */
static bool print_speed(struct sim_job job, enum sim_policy policy)
{
	struct load load = made_up_trace(MADE_UP_WEB, FIRST_SEED, 1);
	double best_s = INFINITY, steps;
	struct sim_result result;

	job.load = &load;
	job.interval_s = 0.1;
	for (int round = 0; round < ROUNDS; round++) {
		double start_s = cpu_s();

		sim_run(&job, policy, &result);
		best_s = fmin(best_s, cpu_s() - start_s);
	}
	steps = sim_step_count(&load, job.interval_s) / best_s;
	printf("sim, %-5s under %s: steps a second of CPU / 10 million = %.2f (want 1 or more)\n",
	       sim_policy_names[policy], lb_model_names[job.settings.model], steps / WANTED_STEPS);
	load_free(&load);
	return steps >= WANTED_STEPS;
}

static double unserved(const struct sim_job *job, enum sim_policy policy)
{
	struct sim_result result;

	sim_run(job, policy, &result);
	return result.unserved;
}

static void print_scores(struct sim_job job)
{
	double sum = 0, least = 1;

	job.interval_s = 1;
	job.settings.headroom_percent = 0;
	printf("auto's score on made-up loads of 14 and 28 days:");
	for (int i = 0; i < MADE_UP_KINDS * SEEDS; i++) {
		struct load load = made_up_trace(i / SEEDS, FIRST_SEED + i % SEEDS, 14 << i % 2);
		double dtm, score;

		job.load = &load;
		dtm = unserved(&job, SIM_DTM);
		score = (dtm - unserved(&job, SIM_AUTO)) / (dtm - unserved(&job, SIM_ORACLE));
		if (i % SEEDS == 0)
			printf("\n  %-8s", made_up_name(i / SEEDS));
		printf(" %.3f", score);
		sum += score;
		least = fmin(least, score);
		load_free(&load);
	}
	printf("\n  mean %.3f, least %.3f\n", sum / (MADE_UP_KINDS * SEEDS), least);
}

int main(void)
{
	static struct package package;
	struct sim_job job = { .package = &package };
	bool fast = true;

	if (package_load(&package, "reference"))
		return 1;
	lb_settings_init(&job.settings);
	job.settings.qual_temp_mc = 75000;
	fast &= print_speed(job, SIM_DTM);
	fast &= print_speed(job, SIM_S_DRM);
	fast &= print_speed(job, SIM_P_DRM);
	fast &= print_speed(job, SIM_AUTO);

	lb_settings_load_model(&job.settings, LB_MODEL_EM);
	print_scores(job);
	return !fast;
}
