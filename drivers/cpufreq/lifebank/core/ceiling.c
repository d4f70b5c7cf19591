// SPDX-License-Identifier: GPL-2.0
/*
 * A thermostat does the everyday work. It acts on what it has seen, so behind it
 * stands a bar on every step that could be too hot by the next sample.
 */
#include <lifebank/ceiling.h>

/* The bar leaves the thermostat this much for its ripple. */
#define RIPPLE_MC	600

/* A rating allows no excess at all, so this is kept in hand, and half of any rise again. */
#define RATED_MARGIN_MC	500

/* A step is let in again with this much to spare. */
#define HYSTERESIS_MC	500

static s32 limit_mc(const struct lb_view *view, u32 step)
{
	const struct lb_config *config = view->config;
	s32 most_mc = config->settings.max_temp_mc ?: LB_NO_CEILING_MC, rated_mc;

	if (!config->settings.rating)
		return most_mc;
	rated_mc = lb_max(lb_rated_temp_mc(config, view->steps->khz[step]), LB_TEMP_MIN_MC);
	return lb_min(most_mc, rated_mc - RATED_MARGIN_MC - RIPPLE_MC);
}

/* How far under its bar one busy sample at @step would leave the core. */
static s32 room_mc(const struct lb_heating *heating, const struct lb_view *view, u32 step)
{
	s32 next_mc = lb_heating_worst_mc(heating, lb_step_speed(view, step)) + view->threat_mc;

	if (view->config->settings.rating)
		next_mc += lb_max(next_mc - view->point->temp_mc, 0) / 2;
	return limit_mc(view, step) + RIPPLE_MC - next_mc;
}

u32 lb_ceiling_step(struct lb_ceiling *ceiling, const struct lb_heating *heating,
		    const struct lb_view *view)
{
	u32 top = lb_top_step(view), step = top - lb_min(ceiling->barred, top), calm;

	ceiling->limit_mc = limit_mc(view, 0);
	if (ceiling->limit_mc == LB_NO_CEILING_MC) {
		*ceiling = (struct lb_ceiling){ .limit_mc = LB_NO_CEILING_MC };
		return top;
	}
	calm = lb_thermostat_step(&ceiling->thermostat, heating, view, ceiling->limit_mc);
	while (step && room_mc(heating, view, step) < 0)
		step--;
	while (step < top && room_mc(heating, view, step + 1) >= HYSTERESIS_MC)
		step++;
	ceiling->barred = top - step;
	return lb_min(step, calm);
}
