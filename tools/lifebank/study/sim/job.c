// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "study/sim/job.h"

const char *const sim_placement_names[SIM_PLACEMENTS] = { "spread", "packed", "given" };

u64 sim_step_count(const struct load *load, double interval_s)
{
	return fmin(fmax(1, round(load_duration_s(load) / interval_s)), 0x1p62);
}

/* Where the first cluster did not boost, nor did the others. */
double sim_full_load(const struct sim_job *job, const struct chip *cluster)
{
	const struct chip *first = job->package->clusters;
	u32 top_khz = chip_top(cluster)->khz, khz = job->load_at_khz;

	if (!khz || khz >= chip_top(first)->khz)
		return 1;
	if (khz <= first->steps[chip_base_step(first)].khz)
		khz = lb_min(khz, cluster->steps[chip_base_step(cluster)].khz);
	return (double)lb_min(khz, top_khz) / top_khz;
}

/* The first cluster fills first, and each from its first core. */
static double packed_load(const struct package *package, const struct chip *cluster,
			  unsigned int index, double load)
{
	if (load >= 1)
		return load;
	for (const struct chip *before = package->clusters; before < cluster; before++)
		index += before->cores;
	return fmin(fmax(load * package_cores(package) - index, 0), 1);
}

/* Linux numbers each core's second thread after all the first. They idle independently. */
static double given_load(const struct sim_job *job, unsigned int cpu, size_t row)
{
	const float *loads = job->load->core_demand + row * job->load->cores;
	unsigned int cores = package_cores(job->package);
	double first = loads[cpu], second;

	if ((unsigned int)job->load->cores == cores)
		return first;
	second = loads[cpu + cores];
	return fmax(fmax(first, second), 1 - fmax(1 - first, 0) * fmax(1 - second, 0));
}

static double row_demand(const struct sim_job *job, const struct chip *cluster, unsigned int index,
			 size_t row)
{
	double load = job->load->demand[row];

	if (job->placement == SIM_PACKED)
		load = packed_load(job->package, cluster, index, load);
	else if (job->placement == SIM_GIVEN)
		load = given_load(job, cluster->first_cpu + index, row);
	return fmin(load * sim_full_load(job, cluster), 1);
}

double sim_demand(const struct sim_job *job, const struct chip *cluster, unsigned int index,
		  size_t row, double start_s, double end_s)
{
	const struct load *load = job->load;
	double work_s = 0, from_s = start_s, last;

	for (; row + 1 < load->count && load->time_s[row + 1] < end_s; row++) {
		work_s += row_demand(job, cluster, index, row) * (load->time_s[row + 1] - from_s);
		from_s = load->time_s[row + 1];
	}
	last = row_demand(job, cluster, index, row);
	if (from_s == start_s)
		return last;
	return fmin(1, (work_s + last * (end_s - from_s)) / (end_s - start_s));
}
