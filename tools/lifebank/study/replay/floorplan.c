// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "lib/output.h"
#include "lib/util.h"
#include "study/replay/floorplan.h"

/* A name, a width, a height, and a corner. Thermal constants may follow. */
#define FIELDS	5

double floorplan_share(const struct floorplan *plan, const char *name)
{
	for (int i = 0; i < plan->count; i++)
		if (!strcmp(plan->blocks[i].name, name))
			return plan->blocks[i].share;
	return 0;
}

/* In metres, or 0. Only the ratios matter, so any other unit does as well. */
static double side(const char *field)
{
	struct number number;

	if (!number_scan(field, &number) || *number.rest)
		return 0;
	return number.value >= 1e-12 && number.value <= 1e12 ? number.value : 0;
}

static int read_line(struct floorplan *plan, struct text *text)
{
	char *line = trim(text->line), *field[FIELDS], *rest;
	int count = 0;

	*strchrnul(line, '#') = '\0';
	while (count < FIELDS && (field[count] = strtok_r(count ? NULL : line, " \t", &rest)))
		count++;
	/* Two blocks and a number are a wire between them. */
	if (!count || (count == 3 && floorplan_share(plan, field[1])))
		return 0;
	if (count < FIELDS)
		return text_error(text, "a block needs a name, a width, a height, and its x and y");
	for (int i = 1; i <= 2; i++)
		if (!side(field[i]))
			return text_error(text, "the %s '%.40s' is not a length above 0",
					  i == 1 ? "width" : "height", field[i]);
	if (floorplan_share(plan, field[0]))
		return text_error(text, "a second block is called '%.80s'", field[0]);
	if (plan->count == FLOORPLAN_MAX_BLOCKS)
		return text_error(text, "over the limit of %d blocks", FLOORPLAN_MAX_BLOCKS);
	plan->blocks = xgrow(plan->blocks, plan->count, sizeof(*plan->blocks));
	plan->blocks[plan->count++] =
		(struct block){ xstrdup(field[0]), side(field[1]) * side(field[2]) };
	return 0;
}

struct floorplan *floorplan_read(struct text *text)
{
	struct floorplan *plan;
	double area = 0;
	int got;

	if (!text)
		return NULL;
	plan = xcalloc(1, sizeof(*plan));
	plan->name = xstrdup(text->name);
	do
		got = text_next(text);
	while (got > 0 && !read_line(plan, text));
	text_close(text);
	if (got || (!plan->count && report("%s: the floorplan has no blocks", plan->name))) {
		floorplan_free(plan);
		return NULL;
	}
	for (int i = 0; i < plan->count; i++)
		area += plan->blocks[i].share;
	for (int i = 0; i < plan->count; i++)
		plan->blocks[i].share /= area;
	return plan;
}

void floorplan_free(struct floorplan *plan)
{
	if (!plan)
		return;
	for (int i = 0; i < plan->count; i++)
		free(plan->blocks[i].name);
	free(plan->blocks);
	free(plan->name);
	free(plan);
}
