// SPDX-License-Identifier: GPL-2.0
#include <lifebank/neighbours.h>
#include <lifebank/regulator.h>

/*
 * The package runs free while the core has this much in hand, as a level or under
 * its ceiling, and is slowed in proportion as that runs out. The balance is the
 * integral term. A second one would swing a slow heat sink.
 */
#define FREE_MARGIN		(LB_UNIT / 2)
#define FREE_MARGIN_MC		4000

/* Funds count as a level when spread over the time to cool down, or over this many samples. */
#define LEAST_SAMPLES		64

/* The restraint follows within this many samples, which steadies a quick heat sink. */
#define RESTRAINT_SAMPLES	32

/* Work changes by less than this in a core that is taken to have kept it steady. */
#define STEADY_CHANGE		(LB_UNIT / 16)

/*
 * Halving a core's wear lets it be about 8 K warmer, and that buys those who heat
 * it about this part of their speed.
 */
#define SPEED_PER_HALVING	(LB_UNIT / 8)

s32 lb_neighbours_learn(struct lb_neighbours *neighbours, const struct lb_heating *own,
			const struct lb_view *view)
{
	struct lb_heating *warming = &neighbours->warming;
	s32 speed = LB_UNIT;

	/* The core's own work would pass for the package's. */
	if (own->was_blind || lb_abs(view->activity - own->activity) >= STEADY_CHANGE)
		warming->was_blind = true;
	lb_heating_learn(warming, view, view->scene->package_activity);
	if (neighbours->restraint)
		speed = lb_step_speed(view, lb_min(neighbours->package_step + 1,
						   lb_top_step(view)));
	return lb_times(warming->response_mc,
			lb_max(lb_times(speed, speed) - warming->activity, 0));
}

/* What the core has in hand, as a part of what lets the package run free. */
static s32 leeway(const struct lb_guard *guard, const struct lb_view *view, s32 ceiling_mc)
{
	s32 part = lb_level_of(ceiling_mc - view->point->temp_mc, FREE_MARGIN_MC), margin;

	if (!guard)
		return part;
	margin = lb_level_of(view->spendable_ns,
			     lb_max(guard->cooling_ns, LEAST_SAMPLES * view->period_ns)) +
		 LB_UNIT - guard->warmed_level;
	return lb_min(part, (s64)margin * (LB_UNIT / FREE_MARGIN));
}

/* The reserve errs on the safe side, so a core that cools by itself may dip into it. */
static bool is_cornered(const struct lb_guard *guard, const struct lb_heating *heating,
			const struct lb_view *view, s32 ceiling_mc)
{
	bool helpless = view->scene->cap_khz <= view->steps->khz[0] && heating->rise_mc >= 0;

	if (helpless && view->point->temp_mc > ceiling_mc)
		return true;
	if (!guard || !guard->reserve_ns)
		return false;
	if (helpless || view->spendable_ns < 0)
		return guard->reserve_ns > view->spendable_ns;
	return guard->reserve_ns / 2 > view->spendable_ns + view->period_ns;
}

u32 lb_neighbours_package_step(struct lb_neighbours *neighbours, const struct lb_guard *guard,
			       const struct lb_heating *heating, const struct lb_view *view,
			       s32 ceiling_mc)
{
	u32 top_khz = lb_top_khz(view->steps), khz;

	if (is_cornered(guard, heating, view, ceiling_mc)) {
		/* Where none works harder, there is nobody to go on holding back. */
		if (view->scene->package_peak > view->activity + STEADY_CHANGE ||
		    neighbours->restraint)
			neighbours->restraint = LB_UNIT;
		neighbours->package_step = 0;
		return 0;
	}
	if (neighbours->restraint) {
		s32 aim = LB_UNIT - lb_clamp(leeway(guard, view, ceiling_mc), 0, 2 * LB_UNIT);

		neighbours->restraint += lb_times(aim - neighbours->restraint,
						  view->weight / RESTRAINT_SAMPLES);
		neighbours->restraint = lb_max(neighbours->restraint, 0);
	}
	if (!neighbours->restraint)
		return lb_top_step(view);
	khz = top_khz - lb_times(top_khz - view->steps->khz[0], neighbours->restraint);
	neighbours->package_step = lb_step_reached(view->steps, khz, neighbours->package_step);
	return neighbours->package_step;
}

/* Whether giving up @step wins the crowd more speed than it costs the core. */
static bool is_dear(const struct lb_guard *guard, const struct lb_view *view, u32 step)
{
	const u32 *khz = view->steps->khz;
	s32 log = lb_log2(lb_guard_level(guard, view, step, view->point->temp_mc)) -
		  lb_log2(lb_guard_level(guard, view, step - 1, view->point->temp_mc));
	s64 won = lb_times(lb_times(log >> (LB_LOG_BITS - LB_UNIT_BITS), SPEED_PER_HALVING),
			   view->scene->crowd);

	return won > lb_level_of(khz[step] - khz[step - 1], khz[step]);
}

/* Steps get dearer towards the top. The lowest third is kept for regulating the crowd with. */
static u32 find_knee(const struct lb_guard *guard, const struct lb_view *view)
{
	u32 high = lb_top_step(view), low = (high + 2) / 3;

	while (low < high) {
		u32 middle = (low + high + 1) / 2;

		if (is_dear(guard, view, middle))
			high = middle - 1;
		else
			low = middle;
	}
	return low;
}

/* From the lowest step to the knee, the others cover their whole range. */
u32 lb_neighbours_sensor_step(struct lb_neighbours *neighbours, const struct lb_guard *guard,
			      const struct lb_view *view, u32 paced_khz)
{
	const u32 *khz = view->steps->khz;
	u32 top = lb_top_step(view);

	if (paced_khz < khz[top]) {
		if (lb_guard_renewed(guard) || !neighbours->knee || neighbours->knee > top)
			neighbours->knee = find_knee(guard, view);
		paced_khz = lb_min(khz[0] + lb_mul_div(lb_max((s64)paced_khz - khz[0], 0),
						       khz[top] - khz[0],
						       khz[neighbours->knee] - khz[0]), khz[top]);
	}
	neighbours->sensor_step = lb_step_reached(view->steps, paced_khz, neighbours->sensor_step);
	return neighbours->sensor_step;
}
