// SPDX-License-Identifier: GPL-2.0
#include <lifebank/guard.h>

/* One outlook serves this far either side of its temperature. */
#define OUTLOOK_MC		512

/*
 * No thermal constant is known here. A core is taken to cool within this many
 * times as long as it has been hot, or as long as its die would take to rise
 * this far at its first pace; and within ten minutes in any case.
 */
#define COOLING_FACTOR		8
#define WHOLE_RISE_MC		90000
#define COOLING_MAX_NS		((s64)(600 * LB_NS_PER_S))

/* Where voltage is measured, what it would be at step number @step. */
static u32 voltage_at(const struct lb_guard *guard, const struct lb_view *view, u32 step)
{
	u32 khz = view->steps->khz[step];
	u32 now_khz = view->point->freq_khz, now_uv = view->point->voltage_uv;
	u32 low_khz = view->steps->khz[0], low_uv = guard->low_voltage_uv;
	s64 log;

	if (!lb_voltage_used(&view->account->qual, now_uv))
		return 0;
	if (view->scene->step_uv)
		return view->scene->step_uv[step];
	if (now_khz && khz > now_khz) {
		log = lb_power(lb_log2(khz) - lb_log2(now_khz), view->config->voltage_exponent);
		return lb_min(lb_scale(now_uv, lb_exp2(log)), LB_VOLTAGE_MAX_UV);
	}
	/* Real curves flatten towards the bottom, so count on no drop that was not seen. */
	if (!low_uv || low_uv >= now_uv || now_khz <= low_khz)
		return now_uv;
	return low_uv + lb_mul_div(now_uv - low_uv, khz - low_khz, now_khz - low_khz);
}

s32 lb_guard_level(const struct lb_guard *guard, const struct lb_view *view, u32 step, s32 temp_mc)
{
	struct lb_point point = {
		.temp_mc = lb_clamp(temp_mc, LB_TEMP_MIN_MC, LB_TEMP_MAX_MC),
		.freq_khz = view->steps->khz[step],
		.voltage_uv = voltage_at(guard, view, step),
		.busy_ppm = LB_PPM,
	};
	u64 rates[LB_BUDGETS];

	lb_wear_rates(view->config, &view->account->qual, &point, rates);
	return lb_purse_level(view, rates);
}

static s32 outlook(struct lb_outlook *kept, const struct lb_guard *guard,
		   const struct lb_view *view, u32 step, s32 temp_mc)
{
	if (temp_mc > kept->temp_mc || temp_mc + 2 * OUTLOOK_MC < kept->temp_mc) {
		kept->temp_mc = temp_mc + OUTLOOK_MC;
		kept->level = lb_guard_level(guard, view, step, kept->temp_mc);
	}
	return kept->level;
}

static s64 cooling_ns(const struct lb_heating *heating, const struct lb_view *view, s64 hot_ns)
{
	return lb_min(lb_max(COOLING_FACTOR * hot_ns + 2 * view->period_ns,
			     lb_mul_div(view->period_ns, WHOLE_RISE_MC, heating->response_mc)),
		      COOLING_MAX_NS);
}

/* What it costs to cool down from where the lowest step wears at @low_level. */
static s64 cooling_cost_ns(const struct lb_heating *heating, const struct lb_view *view,
			   s32 low_level, s64 hot_ns)
{
	if (low_level <= LB_UNIT)
		return 0;
	return lb_scale(cooling_ns(heating, view, hot_ns),
			(u64)(low_level - LB_UNIT) << LB_UNIT_BITS);
}

void lb_guard_watch(struct lb_guard *guard, const struct lb_heating *heating,
		    const struct lb_view *view)
{
	const struct lb_point *point = view->point;
	u32 low_khz = view->steps->khz[0];
	s32 temp_mc, level;

	/* Settings and steps may have changed meanwhile, as wear beyond the worst would show. */
	if (guard->samples++ % LB_OUTLOOK_SAMPLES == 0 || view->level > guard->top.level) {
		guard->low_speed = lb_step_speed(view, 0);
		guard->low.temp_mc = LB_NO_TEMP;
		guard->warmed.temp_mc = LB_NO_TEMP;
		guard->top.temp_mc = LB_NO_TEMP;
		guard->after_top.temp_mc = LB_NO_TEMP;
		guard->boost.temp_mc = LB_NO_TEMP;
	}
	if (point->freq_khz && point->freq_khz <= low_khz + (low_khz >> 5))
		guard->low_voltage_uv = lb_voltage_plausible(point->voltage_uv) ?
					point->voltage_uv : 0;
	guard->relief_mc = lb_heating_relief_mc(heating, guard->low_speed);
	temp_mc = point->temp_mc - guard->relief_mc;
	level = outlook(&guard->low, guard, view, 0, temp_mc);
	guard->hot_ns = level > LB_UNIT ? lb_min(guard->hot_ns + view->dt_ns, COOLING_MAX_NS) : 0;
	if (temp_mc + view->threat_mc > guard->low.temp_mc)
		level = outlook(&guard->warmed, guard, view, 0, temp_mc + view->threat_mc);
	guard->warmed_level = level;
	guard->reserve_ns = cooling_cost_ns(heating, view, level, guard->hot_ns);
	guard->cooling_ns = guard->reserve_ns ? cooling_ns(heating, view, guard->hot_ns) : 0;
}

/* The temperature to fear after one busy sample at step number @step. */
static s32 next_mc(const struct lb_heating *heating, const struct lb_view *view, u32 step)
{
	return lb_heating_next_mc(heating, lb_step_speed(view, step)) + view->threat_mc;
}

static bool covers(const struct lb_guard *guard, const struct lb_heating *heating,
		   const struct lb_view *view, s32 level, s32 low_level)
{
	return lb_times(view->period_ns, level - LB_UNIT) +
	       cooling_cost_ns(heating, view, low_level, guard->hot_ns + view->period_ns) <=
	       view->spendable_ns;
}

/* The usual case, settled from the outlooks. */
static bool affords_top(struct lb_guard *guard, const struct lb_heating *heating,
			const struct lb_view *view)
{
	s32 temp_mc = next_mc(heating, view, lb_top_step(view));
	s32 level = outlook(&guard->top, guard, view, lb_top_step(view), temp_mc);

	/* The lowest step wears no faster than the top one, nor for longer than the limit. */
	if (lb_scale(COOLING_MAX_NS + view->period_ns, (u64)level << LB_UNIT_BITS) <=
	    (u64)view->spendable_ns)
		return true;
	return covers(guard, heating, view, level,
		      outlook(&guard->after_top, guard, view, 0, temp_mc - guard->relief_mc));
}

/* With its sensor heated from step number @step, and the core itself at no more than @own. */
static bool affords(const struct lb_guard *guard, const struct lb_heating *heating,
		    const struct lb_view *view, u32 own, u32 step)
{
	s32 temp_mc = next_mc(heating, view, step);

	return covers(guard, heating, view, lb_guard_level(guard, view, lb_min(own, step), temp_mc),
		      lb_guard_level(guard, view, 0, temp_mc - guard->relief_mc));
}

static u32 search(struct lb_guard *guard, const struct lb_heating *heating,
		  const struct lb_view *view, u32 own, u32 low, u32 high)
{
	/* One surprise is allowed for. Risk no second until it has been paid. */
	if (view->spendable_ns < 0)
		return 0;
	if (affords_top(guard, heating, view) || affords(guard, heating, view, own, high))
		return high;
	while (high - low > 1) {
		u32 middle = (low + high) / 2;

		if (affords(guard, heating, view, own, middle))
			low = middle;
		else
			high = middle;
	}
	return low;
}

u32 lb_guard_step(struct lb_guard *guard, const struct lb_heating *heating,
		  const struct lb_view *view, u32 step)
{
	return search(guard, heating, view, step, 0, step);
}

u32 lb_guard_sensor_step(struct lb_guard *guard, const struct lb_heating *heating,
			 const struct lb_view *view, u32 own, u32 step)
{
	return step > own ? search(guard, heating, view, own, own, step) : own;
}

s32 lb_guard_boost_level(struct lb_guard *guard, const struct lb_heating *heating,
			 const struct lb_view *view)
{
	u32 step = view->scene->base_steps;

	return outlook(&guard->boost, guard, view, step, next_mc(heating, view, step));
}
