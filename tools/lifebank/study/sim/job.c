// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "study/sim/job.h"

u64 sim_step_count(const struct load *load, double interval_s)
{
	return fmin(fmax(1, round(load_duration_s(load) / interval_s)), 0x1p62);
}

static double row_demand(const struct load *load, size_t row)
{
	return load->demand[row] < 1 ? load->demand[row] : 1;
}

double sim_demand(const struct load *load, size_t *row, double start_s, double end_s)
{
	double work_s = 0, from_s = start_s;

	while (*row + 1 < load->count && load->time_s[*row + 1] <= start_s)
		++*row;
	while (*row + 1 < load->count && load->time_s[*row + 1] < end_s) {
		work_s += row_demand(load, *row) * (load->time_s[*row + 1] - from_s);
		from_s = load->time_s[++*row];
	}
	if (from_s == start_s)
		return row_demand(load, *row);
	return fmin(1, (work_s + row_demand(load, *row) * (end_s - from_s)) / (end_s - start_s));
}
