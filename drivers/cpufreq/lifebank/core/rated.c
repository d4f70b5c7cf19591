// SPDX-License-Identifier: GPL-2.0
/*
 * A rating as the wear model. Between two cells of a step, the log of the rate
 * is straight in 1/T, as Arrhenius has it. Between two steps it is straight in
 * frequency, or in voltage.
 */
#include <lifebank/wear.h>

/* A clock that is measured, or rounded, still counts as the step just under it. */
#define SLACK_SHIFT 7

/* How much the log of a rate of one electronvolt rises from @from_mc to @to_mc. */
static s64 rise(s32 from_mc, s32 to_mc)
{
	return (s64)lb_mul_div(LB_BITS_PER_EV_K, 1000, from_mc + LB_ZERO_C_MK) -
	       (s64)lb_mul_div(LB_BITS_PER_EV_K, 1000, to_mc + LB_ZERO_C_MK);
}

/* The activation energy between @cell and the next one of its step. */
static s64 energy_uev(const struct lb_rated_cell *cell)
{
	return lb_mul_div(lb_log2(cell[0].hours) - lb_log2(cell[1].hours), LB_PPM,
			  rise(cell[0].temp_mc, cell[1].temp_mc));
}

/**
 * struct beyond - how life goes on where the table ends
 * @cold_uev: the activation energy under a step's longest life; 0 gives no credit
 * @hot_uev: that above its hottest cell
 */
struct beyond {
	s64 cold_uev;
	s64 hot_uev;
};

/* Each way, the more cautious of the table's steepest slope and the mechanism's own. */
static struct beyond beyond_of(const struct lb_settings *settings)
{
	const struct lb_rating *rating = settings->rating;
	s64 own_uev = settings->mechanisms[LB_DATASHEET].activation_uev, steepest_uev = 0;
	int i;

	for (i = 0; i + 1 < rating->cell_count; i++)
		if (lb_cell_place(&rating->cells[i]) == lb_cell_place(&rating->cells[i + 1]))
			steepest_uev = lb_max(steepest_uev, energy_uev(&rating->cells[i]));
	return (struct beyond){
		.cold_uev = settings->extrapolate ? lb_min(own_uev, steepest_uev ?: own_uev) : 0,
		.hot_uev = lb_max(own_uev, steepest_uev),
	};
}

static void build_step(struct lb_rated_step *step, const struct lb_rated_cell *cell,
		       const struct lb_rated_cell *last, const struct beyond *beyond,
		       s32 log_design_hours)
{
	int i;

	step->place = lb_cell_place(cell);
	step->uv = cell->uv;
	step->hottest_mc = last->temp_mc;
	/* Cells that repeat the longest life say "at least", and have no slope to follow. */
	while (cell < last && cell[1].hours == cell->hours)
		cell++;

	for (i = 0; i < LB_RATED_DEGREES; i++) {
		s32 temp_mc = LB_TEMP_MIN_MC + i * 1000;
		s64 uev, log;

		if (cell < last && temp_mc >= cell[1].temp_mc)
			cell++;
		if (temp_mc < cell->temp_mc)
			uev = beyond->cold_uev;
		else
			uev = cell < last ? energy_uev(cell) : beyond->hot_uev;
		log = log_design_hours - lb_log2(cell->hours) +
		      lb_mul_div_signed(rise(cell->temp_mc, temp_mc), uev, LB_PPM);
		step->log_rate[i] = lb_clamp(log, LB_LOG_MIN, LB_LOG_MAX);
	}
}

/* A step lasts as long as any higher one that is rated, and an unrated one no longer. */
static void order_steps(struct lb_rated *rated, int degree)
{
	struct lb_rated_step *top = &rated->steps[rated->step_count - 1], *step;
	s32 temp_mc = LB_TEMP_MIN_MC + degree * 1000;

	for (step = top; step > rated->steps; step--)
		if (temp_mc <= step->hottest_mc)
			step[-1].log_rate[degree] = lb_min(step[-1].log_rate[degree],
							   step->log_rate[degree]);
	for (step = rated->steps; step < top; step++)
		step[1].log_rate[degree] = lb_max(step[1].log_rate[degree], step->log_rate[degree]);
}

void lb_rated_build(struct lb_rated *rated, const struct lb_settings *settings)
{
	const struct lb_rating *rating = settings->rating;
	const struct lb_rated_cell *end = rating->cells + rating->cell_count, *first, *last;
	struct beyond beyond = beyond_of(settings);
	struct lb_rated_step *step = rated->steps;
	int i;

	if (rating != &rated->rating)
		rated->rating = *rating;
	rated->by_voltage = !rating->cells[0].khz;
	for (first = rating->cells; first < end; first = last + 1, step++) {
		last = first;
		while (last + 1 < end && lb_cell_place(last + 1) == lb_cell_place(first))
			last++;
		build_step(step, first, last, &beyond, lb_log2(settings->design_life_days * 24ULL));
		if (step > rated->steps)
			step->per_place = lb_ratio(LB_ONE, step->place - step[-1].place);
	}
	rated->step_count = step - rated->steps;
	for (i = 0; i < LB_RATED_DEGREES; i++)
		order_steps(rated, i);
}

/* The lowest step at or above @place; the top one for a place that is unknown or above it. */
static const struct lb_rated_step *step_over(const struct lb_rated *rated, u32 place)
{
	const struct lb_rated_step *step = &rated->steps[rated->step_count - 1];

	while (place && step > rated->steps && step[-1].place >= place)
		step--;
	return step;
}

static s64 log_rate_at(const struct lb_rated_step *step, s32 temp_mc)
{
	u32 above_mc = temp_mc - LB_TEMP_MIN_MC;
	const s32 *entry = &step->log_rate[above_mc / 1000];

	return entry[0] + (s64)((entry[1] - entry[0]) / 1000) * (above_mc % 1000);
}

/* How far above its voltage the top step runs at @place. One with none is taken to have 1 V. */
static s64 excess_uv(const struct lb_config *config, const struct lb_rated_step *top, u32 place)
{
	s64 log;

	if (config->rated.by_voltage)
		return place - top->place;
	log = lb_power(lb_log2(place) - lb_log2(top->place), config->voltage_exponent);
	return lb_min(lb_scale(top->uv ?: LB_PPM, lb_exp2(log) - LB_ONE), LB_VOLTAGE_MAX_UV);
}

static u32 place_of(const struct lb_rated *rated, const struct lb_qual *qual,
		    const struct lb_point *point)
{
	if (!rated->by_voltage)
		return point->freq_khz ?: qual->freq_khz;
	/* The table's own voltages are the qualification. */
	if (!rated->steps[0].place || !lb_voltage_plausible(point->voltage_uv))
		return 0;
	return point->voltage_uv;
}

s64 lb_rated_log_rate(const struct lb_config *config, const struct lb_term *term,
		      const struct lb_qual *qual, const struct lb_point *point)
{
	const struct lb_rated *rated = &config->rated;
	u32 place = place_of(rated, qual, point);
	const struct lb_rated_step *step = step_over(rated, place);
	s64 log = log_rate_at(step, point->temp_mc);

	if (place > step->place)
		return log + (excess_uv(config, step, place) * term->per_uv >> LB_LOG_BITS);
	if (!place || place == step->place || step == rated->steps)
		return log;
	return log - (s64)lb_scale(lb_max(log - log_rate_at(step - 1, point->temp_mc), 0),
				   lb_scale(step->place - place, step->per_place));
}

static s32 hottest_at(const struct lb_rated *rated, u32 place)
{
	const struct lb_rated_step *step;

	place -= place >> SLACK_SHIFT;
	step = step_over(rated, place);
	return place > step->place ? LB_NO_TEMP : step->hottest_mc;
}

s32 lb_rated_temp_mc(const struct lb_config *config, u32 khz)
{
	if (!config->settings.rating)
		return S32_MAX;
	return hottest_at(&config->rated, config->rated.by_voltage ? 0 : khz);
}

bool lb_point_rated(const struct lb_config *config, const struct lb_qual *qual,
		    const struct lb_point *point)
{
	return !config->settings.rating ||
	       point->temp_mc <= hottest_at(&config->rated, place_of(&config->rated, qual, point));
}
