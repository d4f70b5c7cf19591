// SPDX-License-Identifier: GPL-2.0
#include <lifebank/guard.h>

/* One outlook serves this far either side of its temperature, and this long. */
#define OUTLOOK_MC		512
#define OUTLOOK_SAMPLES		32

/*
 * No thermal constant is known here. A core is taken to cool within this many
 * times as long as it has been hot, and within ten minutes in any case.
 */
#define COOLING_FACTOR		8
#define COOLING_MAX_NS		((s64)(600 * LB_NS_PER_S))

/* Where voltage is measured, what it would be at @khz. */
static u32 voltage_at(const struct lb_guard *guard, const struct lb_view *view, u32 khz)
{
	u32 now_khz = view->point->freq_khz, now_uv = view->point->voltage_uv;
	u32 low_khz = view->steps->khz[0], low_uv = guard->low_voltage_uv;
	s64 log;

	if (!lb_voltage_used(&view->account->qual, now_uv))
		return 0;
	if (now_khz && khz > now_khz) {
		log = lb_power(lb_log2(khz) - lb_log2(now_khz), view->config->voltage_exponent);
		return lb_min(lb_scale(now_uv, lb_exp2(log)), LB_VOLTAGE_MAX_UV);
	}
	/* Real curves flatten towards the bottom, so count on no drop that was not seen. */
	if (!low_uv || low_uv >= now_uv || now_khz <= low_khz)
		return now_uv;
	return low_uv + lb_mul_div(now_uv - low_uv, khz - low_khz, now_khz - low_khz);
}

static s32 busy_level(const struct lb_guard *guard, const struct lb_view *view, u32 step,
		      s32 temp_mc)
{
	struct lb_point point = {
		.temp_mc = lb_min(temp_mc, LB_TEMP_MAX_MC),
		.freq_khz = view->steps->khz[step],
		.voltage_uv = voltage_at(guard, view, view->steps->khz[step]),
		.busy_ppm = LB_PPM,
	};
	u64 rates[LB_BUDGETS];

	lb_wear_rates(view->config, &view->account->qual, &point, rates);
	return lb_purse_level(view, rates);
}

static s32 outlook(struct lb_outlook *kept, const struct lb_guard *guard,
		   const struct lb_view *view, u32 step, s32 temp_mc)
{
	if (!kept->uses_left || temp_mc > kept->temp_mc ||
	    temp_mc < kept->temp_mc - 2 * OUTLOOK_MC) {
		kept->uses_left = OUTLOOK_SAMPLES;
		kept->temp_mc = temp_mc + OUTLOOK_MC;
		kept->level = busy_level(guard, view, step, kept->temp_mc);
	}
	kept->uses_left--;
	return kept->level;
}

/* What it costs to cool down from where the lowest step wears at @low_level. */
static s64 cooling_cost_ns(const struct lb_view *view, s32 low_level, s64 hot_ns)
{
	s64 cooling_ns = lb_min(COOLING_FACTOR * hot_ns + 2 * view->period_ns, COOLING_MAX_NS);

	if (low_level <= LB_UNIT)
		return 0;
	return lb_scale(cooling_ns, (u64)(low_level - LB_UNIT) << LB_UNIT_BITS);
}

s64 lb_guard_reserve_ns(struct lb_guard *guard, const struct lb_view *view)
{
	const struct lb_point *point = view->point;
	u32 low_khz = view->steps->khz[0];
	s32 low_level;

	if (point->freq_khz && point->freq_khz <= low_khz + (low_khz >> 5))
		guard->low_voltage_uv = lb_voltage_plausible(point->voltage_uv) ?
					point->voltage_uv : 0;
	low_level = outlook(&guard->low, guard, view, 0, point->temp_mc);
	if (low_level > LB_UNIT)
		guard->hot_ns = lb_min(guard->hot_ns + view->dt_ns, COOLING_MAX_NS);
	else
		guard->hot_ns = 0;
	return cooling_cost_ns(view, low_level, guard->hot_ns);
}

static bool covers(const struct lb_guard *guard, const struct lb_view *view, s32 level,
		   s32 low_level)
{
	return lb_times(view->period_ns, level - LB_UNIT) +
	       cooling_cost_ns(view, low_level, guard->hot_ns + view->period_ns) <=
	       view->spendable_ns;
}

static bool affords(const struct lb_guard *guard, const struct lb_heating *heating,
		    const struct lb_view *view, u32 step)
{
	s32 speed = lb_level_of(view->steps->khz[step], lb_top_khz(view->steps));
	s32 temp_mc = lb_heating_next_mc(heating, speed);
	s32 level = busy_level(guard, view, step, temp_mc);

	/* The lowest step wears no faster than this one, which often settles it. */
	return covers(guard, view, level, level) ||
	       covers(guard, view, level, busy_level(guard, view, 0, temp_mc));
}

u32 lb_guard_step(struct lb_guard *guard, const struct lb_heating *heating,
		  const struct lb_view *view, u32 step)
{
	s32 top_level = outlook(&guard->top, guard, view, view->steps->count - 1,
				lb_heating_next_mc(heating, LB_UNIT));
	u32 low = 0;

	/* One surprise is allowed for. Risk no second until it has been paid. */
	if (view->spendable_ns < 0)
		return 0;
	if (covers(guard, view, top_level, top_level) || affords(guard, heating, view, step))
		return step;
	while (step - low > 1) {
		u32 middle = (low + step) / 2;

		if (affords(guard, heating, view, middle))
			low = middle;
		else
			step = middle;
	}
	return low;
}
