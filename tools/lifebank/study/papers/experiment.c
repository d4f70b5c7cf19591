// SPDX-License-Identifier: GPL-2.0
/* Run an experiment, and lay out its rows. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <lifebank/fixed.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/papers/experiment.h"

struct cell {
	char text[32];
};

json_t *paper_row(json_t *rows)
{
	json_t *row = json_object();

	json_array_append_new(rows, row);
	return row;
}

void paper_put_for(json_t *row, const char *run, const char *what, double value)
{
	char *key = xasprintf("%s_%s", run, what);

	json_put_number(row, key, value);
	free(key);
}

json_t *experiment_run(const struct experiment *experiment)
{
	struct chip *chip = xcalloc(1, sizeof(*chip));
	json_t *rows = NULL;

	if (!chip_load(chip, experiment->chip)) {
		rows = json_array();
		experiment->run(chip, rows);
	}
	free(chip);
	return rows;
}

json_t *paper_items(const char *lines)
{
	json_t *items = json_array();

	for (const char *end; (end = strchr(lines, '\n')); lines = end + 1)
		json_array_append_new(items, json_stringn(lines, end - lines));
	return items;
}

static void print_items(const char *heading, const char *lines)
{
	printf("\n%s:\n", heading);
	for (const char *end; (end = strchr(lines, '\n')); lines = end + 1)
		printf("  - %.*s\n", (int)(end - lines), lines);
}

static struct cell cell_of(const struct paper_column *column, const json_t *row)
{
	const json_t *value = json_object_get(row, column->key);
	double number = json_number_value(value);
	struct cell cell = { "-" };

	/* Or it would print as -0.0. */
	if (fabs(number) * pow(10, column->decimals) < 0.5)
		number = 0;
	if (json_is_number(value))
		snprintf(cell.text, sizeof(cell.text), "%.*f", column->decimals, number);
	else if (json_is_string(value))
		snprintf(cell.text, sizeof(cell.text), "%s", json_string_value(value));
	else if (json_is_boolean(value))
		snprintf(cell.text, sizeof(cell.text), "%s", json_is_true(value) ? "yes" : "no");
	return cell;
}

/* As printf() takes it: negative for words, which keep to the left. */
static int width_of(const struct paper_column *column, const json_t *rows)
{
	int width = lb_max(strlen(column->heading[0]), strlen(column->heading[1]));

	for (size_t i = 0; i < json_array_size(rows); i++)
		width = lb_max(width, strlen(cell_of(column, json_array_get(rows, i)).text));
	if (json_is_string(json_object_get(json_array_get(rows, 0), column->key)))
		return -width;
	return width;
}

/* The two lines of headings come first. */
static void print_line(const struct paper_column *columns, const json_t *rows, size_t line)
{
	for (const struct paper_column *column = columns; column->key; column++)
		printf("%s%*s", column == columns ? "" : "  ", width_of(column, rows),
		       line < 2 ? column->heading[line] :
				  cell_of(column, json_array_get(rows, line - 2)).text);
	putchar('\n');
}

void experiment_print(const struct experiment *experiment, const json_t *rows)
{
	printf("%s\nSection %s: %s\n\n%s\n", experiment->paper, experiment->section,
	       experiment->summary, experiment->legend);
	for (size_t line = 0; line < 2 + json_array_size(rows); line++)
		print_line(experiment->columns, rows, line);
	print_items("The paper finds", experiment->paper_finds);
	print_items("Inputs from the paper", experiment->given);
	print_items("Inputs assumed", experiment->assumed);
	printf("\nThe chip: lifebank sim --show-chip %s\n", experiment->chip);
}
