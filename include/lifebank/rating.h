/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A vendor's table of power-on hours. It takes the place of the datasheet
 * mechanism's formula: the rate is the design life over the rated hours.
 */
#ifndef _LIFEBANK_RATING_H
#define _LIFEBANK_RATING_H

#include <lifebank/settings.h>

/* With these limits, the text of any rating fits a sysfs file. */
#define LB_RATING_NAME		32
#define LB_RATING_STEPS		16
#define LB_RATING_CELLS		80
#define LB_RATING_LIMITS	8
#define LB_RATING_MAX_HOURS	10000000
#define LB_RATING_TEXT		4096

/**
 * struct lb_rated_cell - how long one step lasts, at up to one temperature
 * @khz: the step's frequency, or 0 in every cell
 * @uv: its voltage, or 0; it tells steps apart only where they have no frequency
 * @temp_mc: whole degrees
 * @hours: power-on hours
 */
struct lb_rated_cell {
	s32 khz;
	s32 uv;
	s32 temp_mc;
	s32 hours;
};

/* At most @share_ppm of a core's life may be spent above @temp_mc, which is whole degrees. */
struct lb_rated_limit {
	s32 temp_mc;
	s32 share_ppm;
};

/**
 * struct lb_rating - a whole table
 * @name: letters, digits and "._-"
 * @cell_count: how many of @cells are in use
 * @limit_count: the same for @limits
 * @cells: from the lowest step up, and within a step from the coolest
 * @limits: from the coolest
 */
struct lb_rating {
	char name[LB_RATING_NAME];
	int cell_count;
	int limit_count;
	struct lb_rated_cell cells[LB_RATING_CELLS];
	struct lb_rated_limit limits[LB_RATING_LIMITS];
};

/* Where a cell's step stands among the others. */
static inline s32 lb_cell_place(const struct lb_rated_cell *cell)
{
	return cell->khz ?: cell->uv;
}

static inline bool lb_rating_name_char(char c)
{
	return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
	       c == '.' || c == '_' || c == '-';
}

/* Why cell or limit number @i cannot follow those before it, or NULL. */
const char *lb_rated_cell_fault(const struct lb_rating *rating, int i);
const char *lb_rated_limit_fault(const struct lb_rating *rating, int i);

/* Read the text of Documentation/ABI. Returns 0 for a sound rating, or -EINVAL. */
int lb_rating_parse(struct lb_rating *rating, const char *text);

/* Make a sound @rating the model. It must last until a config is built from @settings. */
static inline void lb_settings_load_rating(struct lb_settings *settings,
					   const struct lb_rating *rating)
{
	lb_settings_load_model(settings, LB_MODEL_DATASHEET);
	settings->rating = rating;
}

#define LB_RATED_DEGREES ((LB_TEMP_MAX_MC - LB_TEMP_MIN_MC) / 1000 + 2)

/**
 * struct lb_rated_step - one step, ready to evaluate
 * @place: its frequency, or failing that its voltage
 * @uv: its voltage, or 0
 * @hottest_mc: the highest temperature at which it is rated
 * @per_place: a ratio that turns a distance under @place into a part of that to the step below
 * @log_rate: at each whole degree from LB_TEMP_MIN_MC
 */
struct lb_rated_step {
	u32 place;
	u32 uv;
	s32 hottest_mc;
	u64 per_place;
	s32 log_rate[LB_RATED_DEGREES];
};

/**
 * struct lb_rated - a rating, ready to evaluate
 * @rating: a copy of it
 * @by_voltage: its steps have no frequencies
 * @step_count: how many of @steps are in use
 * @steps: from the lowest up
 */
struct lb_rated {
	struct lb_rating rating;
	bool by_voltage;
	int step_count;
	struct lb_rated_step steps[LB_RATING_STEPS];
};

/* @settings must have a rating, which may be the one in @rated. */
void lb_rated_build(struct lb_rated *rated, const struct lb_settings *settings);

#endif
