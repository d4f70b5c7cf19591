// SPDX-License-Identifier: GPL-2.0
#include <lifebank/ballot.h>
#include <lifebank/regulator.h>

/*
 * Hidden turbo comes on when the funds pay for this many dwells of it, by the wear
 * of its first sample. The core warms up, and the switch may be late going off.
 */
#define HIDDEN_DWELLS	3

/* Nearer a limit than this, base is faster than turbo by turns with the step under base. */
#define TURBO_ROOM_MC	8000

/* Funds that pay for this long at the top may go on a governor's headroom too. */
#define PLENTY_NS	((s64)(7 * LB_NS_PER_DAY))

/* A core this busy may have wanted more. It gives a step back once it is a little less so. */
#define FULL_PPM	(LB_PPM / 1000 * 990)
#define SPARE_PPM	(LB_PPM / 1000 * 985)

/* The surplus is spent this many times as fast, while boost runs at most one part in so many. */
#define HASTE			8
#define LIGHT_DUTY		4

/* At a plan every two minutes, the wear at base is remembered for most of a week. */
#define BASE_MEMORY_SHIFT	12

static bool lasts(s64 funds_ns, s32 level, s64 time_ns)
{
	return level <= LB_UNIT ||
	       funds_ns >= (s64)lb_scale(time_ns, (u64)(level - LB_UNIT) << LB_UNIT_BITS);
}

static u32 base_step(const struct lb_view *view)
{
	return view->scene->base_steps - 1;
}

static bool ran_boosted(const struct lb_view *view)
{
	u32 base_khz = view->steps->khz[base_step(view)];

	return view->scene->boost_on && view->point->freq_khz > base_khz + (base_khz >> 6);
}

u32 lb_ballot_least_step(const struct lb_ballot *ballot, const struct lb_view *view)
{
	if (ran_boosted(view) && view->allowance && ballot->in_favour)
		return base_step(view) + 1;
	if (view->scene->hidden_turbo ? view->scene->boost_on && ballot->waiting_ns :
					ran_boosted(view))
		return base_step(view);
	return 0;
}

/* Boost may get ahead of the allowance by a dwell's worth, so that it comes and goes calmly. */
static void count_lead(struct lb_ballot *ballot, const struct lb_view *view, u32 step)
{
	s64 slack_ns = lb_scale(lb_dwell_ns(view->config), (u64)view->allowance << LB_UNIT_BITS);
	s64 excess_ns = lb_times(view->dt_ns, view->level - view->allowance);

	if (!view->allowance || step < base_step(view))
		ballot->ahead_ns = 0;
	else if (excess_ns < 0 || ran_boosted(view))
		ballot->ahead_ns = lb_clamp(ballot->ahead_ns + excess_ns, 0, LB_FUNDS_MAX_NS);
	ballot->making_up = ballot->ahead_ns > (ballot->making_up ? 0 : slack_ns);
	if (!ran_boosted(view))
		ballot->base_level = lb_max(ballot->base_level, view->level);
}

/* The step that the work on the core's clock fills. A clock under base wastes no boost. */
static u32 needed_step(const struct lb_view *view)
{
	u32 khz = view->point->freq_khz, busy_ppm = view->scene->clock_busy_ppm;
	u32 base = base_step(view), base_khz = view->steps->khz[base];

	if (busy_ppm >= FULL_PPM || khz < base_khz - (base_khz >> 5))
		return lb_top_step(view);
	khz = lb_mul_div(khz, busy_ppm, SPARE_PPM);
	if (khz < base_khz || !ran_boosted(view))
		return base;
	return lb_min(lb_step_under(view->steps, khz, base) + 1, lb_top_step(view));
}

/* Wear is convex, so a step is worth having only if the allowance covers the one under it. */
static u32 worthy_step(const struct lb_guard *guard, const struct lb_view *view, u32 step)
{
	u32 low = base_step(view) + 1;

	while (low < step) {
		u32 middle = (low + step) / 2;

		if (lb_guard_level(guard, view, middle, view->point->temp_mc) > view->allowance)
			step = middle;
		else
			low = middle + 1;
	}
	return step;
}

u32 lb_ballot_cast(struct lb_ballot *ballot, struct lb_guard *guard,
		   const struct lb_heating *heating, const struct lb_view *view, u32 step,
		   s64 funds_ns, s32 limit_mc)
{
	const struct lb_scene *scene = view->scene;
	s32 level = lb_guard_boost_level(guard, heating, view);
	s64 dwell_ns = lb_dwell_ns(view->config);
	u32 base = base_step(view), most = lb_top_step(view);
	bool wished = step > base;

	count_lead(ballot, view, step);
	if (ballot->making_up)
		most = base;
	else if (!lasts(funds_ns, guard->top.level, PLENTY_NS))
		most = needed_step(view);
	step = lb_min(step, most);
	if (view->allowance && view->allowance < guard->top.level)
		step = worthy_step(guard, view, step);

	/* The reserve grows as the core warms. */
	funds_ns -= guard->reserve_ns;
	if (!scene->hidden_turbo)
		ballot->in_favour = scene->boost_wanted ?
				    wished || lasts(funds_ns, level, dwell_ns / 2) :
				    wished && lasts(funds_ns, level, dwell_ns);
	else if (scene->boost_wanted)
		ballot->in_favour = step > base && lasts(funds_ns, level, dwell_ns / 2);
	else
		ballot->in_favour = step > base && !ballot->ahead_ns &&
				    view->point->temp_mc <= limit_mc - TURBO_ROOM_MC &&
				    lasts(funds_ns, level, HIDDEN_DWELLS * dwell_ns);

	ballot->waiting_ns = ballot->in_favour ? 2 * dwell_ns :
			     scene->boost_on ? lb_max(ballot->waiting_ns - view->dt_ns, 0) : 0;
	return step;
}

s32 lb_ballot_hasten(struct lb_ballot *ballot, const struct lb_guard *guard, s32 allowance)
{
	s64 surplus = lb_max(allowance - ballot->base_level, 0);

	ballot->base_level -= ballot->base_level >> BASE_MEMORY_SHIFT;
	return lb_max(lb_min(allowance + (HASTE - 1) * surplus, guard->boost.level / LIGHT_DUTY),
		      allowance);
}
