/* SPDX-License-Identifier: GPL-2.0 */
/* How long a core lasts, and how far its conditions can move before that changes the answer. */
#ifndef LIFEBANK_MARGIN_H
#define LIFEBANK_MARGIN_H

#include <lifebank/bank.h>
#include <lifebank/mission.h>

/* The search goes this far either way. */
#define MARGIN_MOST_K 100

/**
 * struct evidence - what is known of one core
 * @name: for people; NULL where there is no other core to tell it from
 * @qual: its qualification frequency and voltage
 * @totals: its wear, which settles the answer
 * @mission: the conditions of that wear, or a fair sample of them; may be NULL, or empty
 */
struct evidence {
	const char *name;
	const struct lb_qual *qual;
	const struct lb_totals *totals;
	const struct lb_mission *mission;
};

/* The life if the time counted repeats for ever, or NAN if there is none. */
double lifetime_s(const struct lb_config *config, const struct lb_totals *totals);

/* The core's rates are good to 0.1%. */
static inline bool life_meets_target(const struct lb_config *config, double life_s)
{
	return life_s >= config->target_life_ns / 1e9 * 0.999;
}

/* A rating credits no life as long as the target, so a policy would cap in vain. */
bool target_beyond_rating(const struct lb_config *config);

/* Exact at the edges of the profile's bins; within one, each cell counts by its mean. */
double share_above(const struct lb_mission *mission, s32 temp_mc);

/* The highest voltage of any cell, or 0. */
u32 top_voltage_uv(const struct lb_mission *mission);

/* The first of a rating's limits that the core would break @warmer_mc warmer, or NULL. */
const struct lb_rated_limit *broken_limit(const struct lb_config *config,
					  const struct lb_mission *mission, s32 warmer_mc);

/*
 * How many kelvin warmer it could run at the same speeds and meet the target,
 * within a rating's cells and limits; negative for cooler. Infinite beyond the
 * search, and @least_k if that is less: give that of other cores, or INFINITY.
 */
double margin_kelvin(const struct lb_config *config, const struct evidence *core, double least_k);

/*
 * The lowest qualification voltage at which it meets the target, infinite beyond
 * the plausible ones. @most_v if that is more, or if voltage makes no difference.
 */
double margin_volts(const struct lb_config *config, const struct evidence *core, double most_v);

#endif
