// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "host/summary.h"

static void count_core(struct summary *summary, const struct machine_core *core)
{
	summary->nr_cores++;
	for (int i = 0; i < MACHINE_STATES; i++)
		summary->in_state[i] += !strcmp(core->state, machine_states[i]);
	summary->unenforced += core->online && !core->enforced;
	if (!machine_core_has_boost(core))
		return;
	summary->with_boost++;
	summary->boost_on += core->boost_on;
	summary->boosting += core->boosting;
	summary->mean_boost_s += core->boost_s;
}

struct summary machine_summary(const struct machine *machine)
{
	struct summary summary = {
		.oldest_s = NAN, .lowest_balance_s = NAN, .longest_counted_s = NAN,
		.hottest_c = NAN, .lowest_cap_mhz = NAN,
	};
	const struct machine_core *core;
	double shortest_s = INFINITY;

	for_each_core(core, machine) {
		double life_s = machine_projected_life_s(machine, core);

		if (machine_core_unused(core))
			continue;
		count_core(&summary, core);
		summary.oldest_s = fmax(summary.oldest_s, core->age_s);
		summary.longest_counted_s = fmax(summary.longest_counted_s, core->counted_s);
		summary.hottest_c = fmax(summary.hottest_c, core->temp_c);
		if (core->online)
			summary.lowest_cap_mhz = fmin(summary.lowest_cap_mhz, core->cap_mhz);
		if (!summary.poorest || core->balance_s < summary.lowest_balance_s) {
			summary.lowest_balance_s = core->balance_s;
			summary.poorest = core;
		}
		if (life_s < shortest_s) {
			shortest_s = life_s;
			summary.shortest_lived = core;
		}
	}
	summary.mean_boost_s = summary.with_boost ? summary.mean_boost_s / summary.with_boost : NAN;
	return summary;
}
