/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Feedback that finds the frequency for a temperature, or for a level of wear.
 * It is told nothing of the chip, and its gains are per sample, so that it is
 * stable at any interval. A speed is a share of the top step, with 30 fraction
 * bits.
 */
#ifndef _LIFEBANK_REGULATOR_H
#define _LIFEBANK_REGULATOR_H

#include <lifebank/heating.h>

#define LB_SPEED_BITS	30
#define LB_FULL_SPEED	((s32)1 << LB_SPEED_BITS)

/* The samples that the pacer takes, at its quickest, to undo an error as large as its aim. */
static inline s32 lb_pacer_samples(const struct lb_heating *heating)
{
	return 32 + 8 * heating->delay;
}

/**
 * struct lb_thermostat - holds a temperature
 * @speed: what it allows; 0 to start afresh
 * @error_mc: the limit less the temperature, when it last ran
 * @step: the number of the highest step within @speed
 */
struct lb_thermostat {
	s32 speed;
	s32 error_mc;
	u32 step;
};

/* Returns the number of the step that it allows. */
u32 lb_thermostat_step(struct lb_thermostat *thermostat, const struct lb_heating *heating,
		       const struct lb_view *view, s32 limit_mc);

/**
 * struct lb_pacer - holds a level of wear
 * @speed: what it allows, on average; 0 to start afresh
 * @step: the number of the step that @speed last reached, from either side
 * @allowance: the one that @speed suits
 */
struct lb_pacer {
	s32 speed;
	u32 step;
	s32 allowance;
};

/*
 * Returns the number of the step that it allows. @in_charge says that its last
 * step was the cap. It takes @patience_ns, if that is longer than its quickest,
 * over small errors.
 */
u32 lb_pacer_step(struct lb_pacer *pacer, const struct lb_heating *heating,
		  const struct lb_view *view, s32 allowance, s64 patience_ns, bool in_charge);

/* Keep it from going under step number @step. */
void lb_pacer_hold(struct lb_pacer *pacer, const struct lb_view *view, u32 step);

/* A regulator's speed as a frequency. */
static inline u32 lb_speed_khz(const struct lb_view *view, s32 speed)
{
	return (u64)speed * lb_top_khz(view->steps) >> LB_SPEED_BITS;
}

/* The highest step at or under @khz, or else the lowest. The search starts at @near. */
static inline u32 lb_step_under(const struct lb_steps *steps, u32 khz, u32 near)
{
	u32 step = lb_min(near, steps->count - 1);

	while (step + 1 < steps->count && steps->khz[step + 1] <= khz)
		step++;
	while (step && steps->khz[step] > khz)
		step--;
	return step;
}

/* A whole step of hysteresis: step number @last stands until @khz has reached another. */
static inline u32 lb_step_reached(const struct lb_steps *steps, u32 khz, u32 last)
{
	u32 under = lb_step_under(steps, khz, last);

	return under + (under < lb_min(last, steps->count - 1) && khz > steps->khz[under]);
}

#endif
