// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/number.h"
#include "lib/output.h"
#include "lib/rating.h"
#include "lib/util.h"

static const char *const builtins[] = {
#include "ratings.inc"
};

/* A cell or a limit, and the line to blame for it. */
struct line {
	struct lb_rated_cell cell;
	struct lb_rated_limit limit;
	const struct ini_entry *entry;
};

struct lines {
	struct line line[LB_RATING_CELLS];
	int count;
};

#define line_error(ini, entry, ...) ini_error(ini, (entry)->section, (entry)->key, __VA_ARGS__)

/* @units has each spelling between bars. */
static bool scan(const char *text, const char *units, struct number *number)
{
	char unit[16];

	if (!number_scan(text, number) || strlen(number->rest) > sizeof(unit) - 3)
		return false;
	snprintf(unit, sizeof(unit), "|%s|", number->rest);
	return strcasestr(units, unit);
}

static bool scan_temp(const char *text, s32 *temp_mc)
{
	struct number number;

	if (!scan(text, "||c|\302\260c|\302\260 c|", &number))
		return false;
	*temp_mc = lrint(fmax(fmin(number.value, 1000), -1000) * 1e3);
	return true;
}

static struct line *add_line(struct lines *lines, int most, struct ini *ini,
			     const struct ini_entry *entry)
{
	if (lines->count == most) {
		line_error(ini, entry, "more lines of this kind than the limit of %d", most);
		return NULL;
	}
	lines->line[lines->count] = (struct line){ .entry = entry };
	return &lines->line[lines->count++];
}

static void take_cell(struct lines *cells, struct ini *ini, struct ini_entry *entry,
		      struct lb_rated_cell step)
{
	struct number hours;
	struct line *line;

	if (entry->used || !scan_temp(entry->key, &step.temp_mc))
		return;
	entry->used = true;
	if (!strcasecmp(entry->value, "not rated"))
		return;
	if (!scan(entry->value, "||h|hours|", &hours)) {
		line_error(ini, entry, "'%.60s' is not a number of hours", entry->value);
		return;
	}
	/* Nobody rates a chip to a thousandth of an hour: 37,000 and 37.000 are the same. */
	if (hours.ambiguous)
		hours.value *= 1000;
	if (hours.value < 1 || hours.value > LB_RATING_MAX_HOURS) {
		line_error(ini, entry, "%.60s is not between 1 and %d hours", entry->value,
			   LB_RATING_MAX_HOURS);
		return;
	}
	step.hours = lrint(hours.value);
	line = add_line(cells, LB_RATING_CELLS, ini, entry);
	if (line)
		line->cell = step;
}

/* Takes the whole section of which @first is the first line. */
static void take_step(struct lines *cells, struct ini *ini, struct ini_entry *first)
{
	double mhz = 0, volts = 0;
	int before = cells->count;
	struct lb_rated_cell step;

	ini_number(ini, first->section, "mhz", LB_QUAL_FREQ_MIN_KHZ / 1e3,
		   LB_QUAL_FREQ_MAX_KHZ / 1e3, &mhz);
	ini_number(ini, first->section, "volts", LB_VOLTAGE_MIN_UV / 1e6, LB_VOLTAGE_MAX_UV / 1e6,
		   &volts);
	step = (struct lb_rated_cell){ .khz = lrint(mhz * 1e3), .uv = lrint(volts * 1e6) };
	for (struct ini_entry *entry = first; entry < ini->entry + ini->count; entry++) {
		if (strcmp(entry->section, first->section))
			continue;
		take_cell(cells, ini, entry, step);
		if (!entry->used)
			line_error(ini, entry, "is not mhz, volts or a temperature such as 105 C");
		entry->used = true;
	}
	if (cells->count == before && !ini->failed)
		line_error(ini, first, "[%s] has no hours; write 105 C = 100000", first->section);
}

static void take_limit(struct lines *limits, struct ini *ini, struct ini_entry *entry)
{
	struct number share;
	struct line *line;
	s32 temp_mc;

	entry->used = true;
	if (strncmp(entry->key, "above ", 6) || !scan_temp(entry->key + 6, &temp_mc) ||
	    !scan(entry->value, "|%|", &share)) {
		line_error(ini, entry, "write a limit like 'above 110 C = 10%%'");
		return;
	}
	line = add_line(limits, LB_RATING_LIMITS, ini, entry);
	if (line)
		line->limit = (struct lb_rated_limit){
			temp_mc, lrint(fmax(fmin(share.value, 101), -1) * 1e4)
		};
}

static int compare_lines(const void *first, const void *second)
{
	const struct line *a = first, *b = second;

	return lb_cell_place(&a->cell) - lb_cell_place(&b->cell) ?:
	       a->cell.temp_mc - b->cell.temp_mc ?: a->limit.temp_mc - b->limit.temp_mc ?:
	       (int)(a->entry->line - b->entry->line);
}

/* A fault spoils the comparisons after it, so only the first is reported. */
static int fill_table(struct lb_rating *table, struct ini *ini, struct lines *cells,
		      struct lines *limits)
{
	const char *fault;

	qsort(cells->line, cells->count, sizeof(*cells->line), compare_lines);
	qsort(limits->line, limits->count, sizeof(*limits->line), compare_lines);
	for (int i = 0; i < cells->count; i++) {
		table->cells[table->cell_count++] = cells->line[i].cell;
		fault = lb_rated_cell_fault(table, i);
		if (fault)
			return line_error(ini, cells->line[i].entry, "%s", fault);
	}
	for (int i = 0; i < limits->count; i++) {
		table->limits[table->limit_count++] = limits->line[i].limit;
		fault = lb_rated_limit_fault(table, i);
		if (fault)
			return line_error(ini, limits->line[i].entry, "%s", fault);
	}
	return cells->count ? 0 : report("%s: there is no [step] section with hours", ini->name);
}

static void take_words(struct ini *ini, const char *key, char *words, size_t room)
{
	if (snprintf(words, room, "%s", ini_text(ini, "rating", key) ?: "") >= (int)room)
		ini_error(ini, "rating", key, "longer than the limit of %zu bytes", room - 1);
}

static void take_heading(struct rating *rating, struct ini *ini)
{
	char *name = rating->table.name;

	take_words(ini, "name", name, LB_RATING_NAME);
	take_words(ini, "part", rating->part, RATING_WORDS);
	take_words(ini, "source", rating->source, RATING_WORDS);
	take_words(ini, "compatible", rating->compatible, RATING_WORDS);
	take_words(ini, "note", rating->note, RATING_WORDS);
	while (lb_rating_name_char(*name))
		name++;
	if (!ini_require(ini, "rating", "name") &&
	    (*name || name == rating->table.name || !strcmp(rating->table.name, "none")))
		ini_error(ini, "rating", "name", "needs a word of letters, digits and '._-'");
	if (!ini_require(ini, "rating", "source") && !*rating->source)
		ini_error(ini, "rating", "source", "say where the hours come from");
}

/* Unless the file says: as hot as the top step can be for ever, and have its longest life. */
static int choose_point(struct rating *rating, struct ini *ini, double given_c)
{
	const struct lb_rating *table = &rating->table;
	const struct lb_rated_cell *last = &table->cells[table->cell_count - 1], *cell = last;

	while (cell > table->cells && lb_cell_place(cell - 1) == lb_cell_place(last))
		cell--;
	while (cell < last && (isnan(given_c) ? cell[1].hours == cell->hours :
						cell->temp_mc != given_c * 1e3))
		cell++;
	if (!isnan(given_c) && cell->temp_mc != given_c * 1e3)
		return ini_error(ini, "rating", "qual_temp_c", "the top step has no such cell");

	rating->qual_temp_mc = cell->temp_mc;
	if (isnan(given_c) && table->limit_count)
		rating->qual_temp_mc = lb_min(cell->temp_mc, table->limits[0].temp_mc);
	rating->qual_temp_mc = lb_max(rating->qual_temp_mc, 0);
	/* The rated life does not depend on it, so keep it to what the default target allows. */
	rating->design_life_days = lb_clamp(lround(cell->hours / 24.0), 37, 36525);
	return 0;
}

int rating_read(struct rating *rating, struct ini *ini)
{
	struct lines cells = { .count = 0 }, limits = { .count = 0 };
	struct rating new = { .design_life_days = 0 };
	double given_c = NAN;

	take_heading(&new, ini);
	ini_number(ini, "rating", "qual_temp_c", 0, LB_TEMP_MAX_MC / 1e3, &given_c);
	for (size_t i = 0; i < ini->count; i++) {
		struct ini_entry *entry = &ini->entry[i];

		if (!strcmp(entry->section, "limits"))
			take_limit(&limits, ini, entry);
		else if (!entry->used && !strncmp(entry->section, "step", 4))
			take_step(&cells, ini, entry);
	}
	if (ini_finish(ini) || fill_table(&new.table, ini, &cells, &limits) ||
	    choose_point(&new, ini, given_c))
		return -1;
	*rating = new;
	return 0;
}

static int read_and_close(struct rating *rating, struct ini *ini)
{
	int err = ini ? rating_read(rating, ini) : -1;

	ini_close(ini);
	return err;
}

bool rating_builtin(struct rating *rating, size_t index)
{
	return index < ARRAY_SIZE(builtins) &&
	       !read_and_close(rating, ini_open_memory("a built-in rating", builtins[index],
						       strlen(builtins[index])));
}

int rating_load(struct rating *rating, const char *name)
{
	char names[ARRAY_SIZE(builtins) * (LB_RATING_NAME + 2)] = "", *end = names;
	struct rating builtin;

	for (size_t i = 0; rating_builtin(&builtin, i); i++) {
		if (!strcasecmp(builtin.table.name, name)) {
			*rating = builtin;
			return 0;
		}
		end += sprintf(end, "%s%s", i ? ", " : "", builtin.table.name);
	}
	if (!strchr(name, '/') && access(name, F_OK))
		return report("'%s' is neither a file nor a built-in rating: %s", name, names);
	return read_and_close(rating, ini_open(name));
}

bool rating_fits(const struct rating *rating, const char *compatible)
{
	for (const char *at = rating->compatible; *at; at += strspn(at, " \t")) {
		size_t length = strcspn(at, " \t");

		if (length == strlen(compatible) && !strncmp(at, compatible, length))
			return true;
		at += length;
	}
	return false;
}

void rating_apply(const struct rating *rating, struct lb_settings *settings)
{
	lb_settings_load_rating(settings, &rating->table);
	settings->qual_temp_mc = rating->qual_temp_mc;
	settings->design_life_days = rating->design_life_days;
}

char *rating_sysfs_text(const struct lb_rating *table)
{
	char text[LB_RATING_TEXT], *end = text;

	if (!table)
		return xstrdup("none");
	end += sprintf(end, "%s", table->name);
	for (int i = 0; i < table->cell_count; i++)
		end += sprintf(end, "\ncell %d %d %d %d", table->cells[i].khz, table->cells[i].uv,
			       table->cells[i].temp_mc, table->cells[i].hours);
	for (int i = 0; i < table->limit_count; i++)
		end += sprintf(end, "\nlimit %d %d", table->limits[i].temp_mc,
			       table->limits[i].share_ppm);
	return xstrdup(text);
}
