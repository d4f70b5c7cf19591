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

/*
 * A surplus is spent this many times as fast on boost that wears far above
 * MILD_LEVEL. Milder boost costs mostly by its heat, and is better spread out.
 */
#define HASTE			8
#define MILD_LEVEL		(4 * LB_UNIT)

/* A step that wears this many times as fast as the one under it needs funds for this long. */
#define STEEP_FACTOR		4
#define STEEP_NS		((s64)LB_NS_PER_DAY)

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

/*
 * The step that the work on the core's clock fills. Under base, boost is kept ready
 * for a burst, unless it is so dear that one sample of it would be missed.
 */
static u32 needed_step(const struct lb_view *view, s32 boost_level)
{
	u32 khz = view->point->freq_khz, busy_ppm = view->scene->clock_busy_ppm;
	u32 base = base_step(view), base_khz = view->steps->khz[base];

	if (busy_ppm >= FULL_PPM)
		return lb_top_step(view);
	if (khz < base_khz - (base_khz >> 5))
		return view->allowance && view->allowance < boost_level - MILD_LEVEL &&
		       !view->scene->hidden_turbo ? base : lb_top_step(view);
	khz = lb_mul_div(khz, busy_ppm, SPARE_PPM);
	if (khz < base_khz || !ran_boosted(view))
		return base;
	return lb_min(lb_step_under(view->steps, khz, base) + 1, lb_top_step(view));
}

/*
 * Wear is convex, so the step above @step is worth having only if the allowance
 * covers this one. Where it is far dearer, a hopeful forecast is not enough.
 */
static bool next_is_worthy(const struct lb_guard *guard, const struct lb_view *view, u32 step,
			   s64 funds_ns)
{
	s32 level = lb_guard_level(guard, view, step, view->point->temp_mc), next;

	if (level > view->allowance)
		return false;
	next = lb_guard_level(guard, view, step + 1, view->point->temp_mc);
	return next - MILD_LEVEL <= STEEP_FACTOR * level || lasts(funds_ns, next, STEEP_NS);
}

/* The highest of those, from the first step of boost up to @step. */
static u32 worthy_step(const struct lb_guard *guard, const struct lb_view *view, u32 step,
		       s64 funds_ns)
{
	u32 low = base_step(view) + 1;

	while (low < step) {
		u32 middle = (low + step) / 2;

		if (next_is_worthy(guard, view, middle, funds_ns))
			low = middle + 1;
		else
			step = middle;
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
	bool wished = step > base, plenty = lasts(funds_ns, guard->top.level, PLENTY_NS);

	count_lead(ballot, view, step);
	if (ballot->making_up)
		most = base;
	else if (!plenty)
		most = needed_step(view, level);
	step = lb_min(step, most);
	if (view->allowance && !plenty)
		step = worthy_step(guard, view, step, funds_ns);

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
	return lb_max(lb_min(allowance + (HASTE - 1) * surplus, guard->boost.level - MILD_LEVEL),
		      allowance);
}
