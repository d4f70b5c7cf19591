// SPDX-License-Identifier: GPL-2.0
/* What many cores cost the simulator, under evenly spread load. */
#include <stdio.h>
#include <time.h>

#include "../unit/made_up_load.h"
#include "study/sim/run.h"

#define MOST_RATIO	2
#define ROUNDS		9

static double cpu_s(void)
{
	struct timespec time;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static double time_of(struct sim_job job, const struct package *package)
{
	static struct sim_result result;
	double start_s = cpu_s();

	job.package = package;
	sim_run(&job, SIM_AUTO, &result);
	return cpu_s() - start_s;
}

/* Returns whether the target is met. The best of a few rounds leaves out the host's noise. */
static bool compare(const struct sim_job *job, const char *name)
{
	static struct package whole, one;
	double whole_s = INFINITY, one_s = INFINITY;

	if (package_load(&whole, name))
		return false;
	/* One core with the steps and the heat of the first cluster. */
	one = whole;
	one.count = 1;
	one.clusters->cores = 1;
	one.clusters->cores_per_clock = 1;
	for (int round = 0; round < ROUNDS; round++) {
		whole_s = fmin(whole_s, time_of(*job, &whole));
		one_s = fmin(one_s, time_of(*job, &one));
	}
	printf("sim, auto on %s: time for %u cores / time for one = %.2f (want %d or less); %.1f million samples a second\n",
	       name, package_cores(&whole), whole_s / one_s, MOST_RATIO,
	       sim_step_count(job->load, job->interval_s) / whole_s / 1e6);
	return whole_s <= MOST_RATIO * one_s;
}

int main(void)
{
	struct load load = made_up_trace(MADE_UP_WEB, 100, 4);
	struct sim_job job = { .load = &load, .interval_s = 1 };
	bool fast;

	lb_settings_init(&job.settings);
	job.settings.qual_temp_mc = 75000;
	job.settings.boost = LB_BOOST_BANK;
	fast = compare(&job, "epyc-9354");
	/* Unlike clusters need an account and a policy each, so this is shown and not judged. */
	compare(&job, "rk3588j");
	load_free(&load);
	return !fast;
}
