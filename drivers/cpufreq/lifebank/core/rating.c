// SPDX-License-Identifier: GPL-2.0
/* What makes a rating sound, and its text in sysfs. */
#include <lifebank/rating.h>

static bool zero_or_within(s32 value, s32 min, s32 max)
{
	return !value || (value >= min && value <= max);
}

static bool whole_degrees(s32 temp_mc)
{
	return temp_mc >= LB_TEMP_MIN_MC && temp_mc <= LB_TEMP_MAX_MC && temp_mc % 1000 == 0;
}

/* The policies search the steps on the understanding that a lower one is never worse. */
static const char *against_lower_steps(const struct lb_rating *rating, int i)
{
	const struct lb_rated_cell *cell = &rating->cells[i], *lower;
	int steps = 1;

	for (lower = rating->cells; lb_cell_place(lower) < lb_cell_place(cell); lower++) {
		bool last = lb_cell_place(lower) != lb_cell_place(lower + 1);

		if (lower->temp_mc <= cell->temp_mc && lower->hours < cell->hours)
			return "a lower step has fewer hours, though it is no hotter";
		if (last && lower->temp_mc < cell->temp_mc)
			return "a lower step is not rated at this temperature";
		steps += last;
	}
	return steps > LB_RATING_STEPS ? "there are more steps than the limit of 16" : NULL;
}

const char *lb_rated_cell_fault(const struct lb_rating *rating, int i)
{
	const struct lb_rated_cell *cell = &rating->cells[i], *before;

	if (!zero_or_within(cell->khz, LB_QUAL_FREQ_MIN_KHZ, LB_QUAL_FREQ_MAX_KHZ) ||
	    !zero_or_within(cell->uv, LB_VOLTAGE_MIN_UV, LB_VOLTAGE_MAX_UV) ||
	    cell->hours < 1 || cell->hours > LB_RATING_MAX_HOURS)
		return "a frequency, voltage or life is out of range";
	if (!whole_degrees(cell->temp_mc))
		return "a temperature is in whole degrees, from -50 to 150 C";
	if (!i)
		return NULL;

	before = cell - 1;
	if (!cell->khz != !before->khz || !lb_cell_place(cell) != !lb_cell_place(before))
		return "either every step has a frequency, or none has and each has a voltage";
	if (lb_cell_place(cell) < lb_cell_place(before))
		return "the steps are out of order";
	if (lb_cell_place(cell) == lb_cell_place(before)) {
		if (cell->uv != before->uv || cell->temp_mc <= before->temp_mc)
			return "this step, or this temperature of it, is given twice";
		if (cell->hours > before->hours)
			return "the step has fewer hours at a lower temperature";
	}
	return against_lower_steps(rating, i);
}

const char *lb_rated_limit_fault(const struct lb_rating *rating, int i)
{
	const struct lb_rated_limit *limit = &rating->limits[i];

	if (!whole_degrees(limit->temp_mc))
		return "a temperature is in whole degrees, from -50 to 150 C";
	if (limit->share_ppm < 0 || limit->share_ppm > LB_PPM)
		return "a share is from 0 to 100%";
	if (i && limit->temp_mc <= limit[-1].temp_mc)
		return "this temperature is given twice";
	if (i && limit->share_ppm > limit[-1].share_ppm)
		return "less time is allowed above a lower temperature, which includes this time";
	return NULL;
}

static bool take_word(const char **text, const char *word)
{
	const char *at = *text;

	while (*word)
		if (*at++ != *word++)
			return false;
	*text = at;
	return true;
}

/* A blank and up to nine digits, which cannot overflow. */
static bool take_number(const char **text, s32 *value)
{
	bool negative = take_word(text, " -");
	int digits;

	if (!negative && !take_word(text, " "))
		return false;
	*value = 0;
	for (digits = 0; digits < 9 && **text >= '0' && **text <= '9'; digits++)
		*value = *value * 10 + (*(*text)++ - '0');
	if (negative)
		*value = -*value;
	return digits;
}

static bool take_cell(const char **text, struct lb_rating *rating)
{
	struct lb_rated_cell *cell = &rating->cells[rating->cell_count];

	return rating->cell_count < LB_RATING_CELLS && take_number(text, &cell->khz) &&
	       take_number(text, &cell->uv) && take_number(text, &cell->temp_mc) &&
	       take_number(text, &cell->hours) &&
	       !lb_rated_cell_fault(rating, rating->cell_count++);
}

static bool take_limit(const char **text, struct lb_rating *rating)
{
	struct lb_rated_limit *limit = &rating->limits[rating->limit_count];

	return rating->limit_count < LB_RATING_LIMITS && take_number(text, &limit->temp_mc) &&
	       take_number(text, &limit->share_ppm) &&
	       !lb_rated_limit_fault(rating, rating->limit_count++);
}

int lb_rating_parse(struct lb_rating *rating, const char *text)
{
	int length = 0;

	*rating = (struct lb_rating){ .cell_count = 0 };
	while (length < LB_RATING_NAME - 1 && lb_rating_name_char(*text))
		rating->name[length++] = *text++;
	while (take_word(&text, "\ncell"))
		if (!take_cell(&text, rating))
			return -EINVAL;
	while (take_word(&text, "\nlimit"))
		if (!take_limit(&text, rating))
			return -EINVAL;
	take_word(&text, "\n");
	return length && rating->cell_count && !*text ? 0 : -EINVAL;
}
