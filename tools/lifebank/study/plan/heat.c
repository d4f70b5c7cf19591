// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/trace/table/table.h"
#include "study/plan/heat.h"

/* The die's size is the paper's. The rest is an ordinary desktop package, assumed. */
#define DIE_SIDE_M		15e-3
#define SILICON_K_M2_PER_W	(0.15e-3 / 100)
#define PASTE_K_M2_PER_W	(20e-6 / 4)
#define COPPER_W_PER_M_K	400
#define SINK_K_PER_W		0.1

/* The mean rise of a heated square on a half-space, in units of 1 / (k x side). */
#define SQUARE_SPREADING	0.473

static void allocate(struct heat *heat, int cores)
{
	heat->cores = cores;
	heat->k_per_w = xcalloc(cores * cores, sizeof(*heat->k_per_w));
	heat->background_k = xcalloc(cores, sizeof(*heat->background_k));
}

/* Heat goes straight down through the die and the paste, then spreads in thick copper. */
void heat_grid(struct heat *heat, int cores)
{
	int width = ceil(sqrt(cores));
	double side_m = DIE_SIDE_M / sqrt(cores);
	double own = (SILICON_K_M2_PER_W + PASTE_K_M2_PER_W) / (side_m * side_m) +
		     SQUARE_SPREADING / (COPPER_W_PER_M_K * side_m);

	allocate(heat, cores);
	for (int i = 0; i < cores; i++) {
		for (int j = 0; j < cores; j++) {
			int across = i % width - j % width, down = i / width - j / width;
			double distance_m = side_m * hypot(across, down);

			heat->k_per_w[i * cores + j] = SINK_K_PER_W +
				(i == j ? own : 1 / (2 * M_PI * COPPER_W_PER_M_K * distance_m));
		}
	}
}

static int read_cell(struct table *table, int column, double *value)
{
	int got = table_number(table, column, value);

	if (!got || (got > 0 && (*value < 0 || *value > 1e6)))
		return table_error(table, column, "is not a number from 0 to 1000000");
	return got < 0 ? -1 : 0;
}

/* Going by the present row, a column of labels or of nothing is no core's. */
static int find_cores(struct table *table, int background, int *columns)
{
	int cores = 0;

	for (int column = 0; column < table->columns; column++) {
		const char *cell = table_cell(table, column);

		if (column == background)
			continue;
		if (*cell && strchr("0123456789+-.,", *cell))
			columns[cores++] = column;
		else if (*cell)
			note(&table->text->notes, "left out '%s', which starts with '%s'",
			     table->column[column].name, cell);
	}
	return cores;
}

static int read_rows(struct heat *heat, struct table *table, int background, const int *columns)
{
	int row = 0, got = 1;

	for (; got > 0; got = table_next(table), row++) {
		double *k_per_w = heat->k_per_w + row * heat->cores;

		if (row == heat->cores)
			return text_error(table->text,
					  "there are more rows than the %d columns of numbers",
					  heat->cores);
		for (int j = 0; j < heat->cores; j++) {
			if (read_cell(table, columns[j], &k_per_w[j]))
				return -1;
		}
		if (background >= 0 && read_cell(table, background, &heat->background_k[row]))
			return -1;
		if (k_per_w[row] < 1e-6)
			return text_error(table->text, "core %d does not heat itself", row);
	}
	if (!got && row < heat->cores)
		return report("%s: %d columns need as many rows, and there are %d",
			      table->text->name, heat->cores, row);
	return got;
}

static int read_matrix(struct heat *heat, struct table *table)
{
	int *columns = xcalloc(table->columns, sizeof(*columns));
	int background = table_find(table, "background_k"), got = table_next(table);
	int cores = got > 0 ? find_cores(table, background, columns) : 0, error = -1;

	if (cores >= 1 && cores <= HEAT_MAX_CORES) {
		allocate(heat, cores);
		error = read_rows(heat, table, background, columns);
	} else if (got >= 0) {
		report("%s: a thermal matrix has 1 to %d cores, not %d", table->text->name,
		       HEAT_MAX_CORES, cores);
	}
	free(columns);
	return error;
}

int heat_read(struct heat *heat, struct text *text)
{
	struct table *table = table_open(text);
	int error;

	*heat = (struct heat){};
	if (!table)
		return -1;
	error = read_matrix(heat, table);
	table_close(table);
	if (error)
		heat_free(heat);
	return error;
}

void heat_free(struct heat *heat)
{
	free(heat->k_per_w);
	free(heat->background_k);
	*heat = (struct heat){};
}

double heat_full_k_per_w(const struct heat *heat)
{
	double hottest = 0;

	for (int i = 0; i < heat->cores; i++) {
		double sum = 0;

		for (int j = 0; j < heat->cores; j++)
			sum += heat->k_per_w[i * heat->cores + j];
		hottest = fmax(hottest, sum);
	}
	return hottest;
}
