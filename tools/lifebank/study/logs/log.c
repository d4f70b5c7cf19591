// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <lifebank/settings.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/logs/log.h"

/* The first that matches is taken, and the last matches anything. */
static const struct log_format *const formats[] = {
	&turbostat_format, &stui_format, &hwinfo_format, &hotspot_format, &csv_format, NULL
};

const char *const quantity_names[LOG_QUANTITIES] = {
	"temperature", "frequency", "voltage", "load",
};

static const struct {
	double least, most;
	const char *unit, *instead;
} limits[LOG_QUANTITIES] = {
	[LOG_TEMP] = { LB_TEMP_MIN_MC / 1e3, LB_TEMP_MAX_MC / 1e3, "C",
		       "that time is blind, and neither earns nor spends" },
	[LOG_FREQ] = { LB_QUAL_FREQ_MIN_KHZ / 1e3, LB_QUAL_FREQ_MAX_KHZ / 1e3, "MHz",
		       "the qualification frequency stands in" },
	[LOG_VOLTAGE] = { LB_VOLTAGE_MIN_UV / 1e6, LB_VOLTAGE_MAX_UV / 1e6, "V",
			  "the estimate from frequency stands in" },
	/* Counters that are not read at one instant can pass 100. */
	[LOG_BUSY] = { 0, 200, "%", "full load stands in" },
};

bool log_format_exists(const char *name)
{
	for (size_t i = 0; formats[i]; i++) {
		if (!strcmp(formats[i]->name, name))
			return true;
	}
	return false;
}

static int open_table(struct log *log)
{
	if (log->table)
		return 0;
	log->table = table_open(log->text);
	if (!log->table)
		return -1;
	return timeline_open(&log->timeline, log->table, log->options.time_column, 0);
}

static int choose_format(struct log *log)
{
	const char *name = log->options.format;

	for (int i = 0; i < LOG_QUANTITIES; i++) {
		if (log->options.column[i])
			name = csv_format.name;
	}
	for (size_t i = 0; formats[i]; i++) {
		int matches;

		if (name && strcmp(name, formats[i]->name))
			continue;
		if (formats[i]->is_table && open_table(log))
			return -1;
		matches = name ? 1 : formats[i]->matches(log);
		if (matches > 0)
			log->format = formats[i];
		if (matches)
			return matches > 0 ? 0 : -1;
	}
	return report("%s: no format is called '%s'", log->text->name, name);
}

struct log *log_open(struct text *text, const struct log_options *options)
{
	struct log *log = xcalloc(1, sizeof(*log));

	log->text = text;
	log->options = *options;
	if (!choose_format(log) && !log->format->open(log))
		return log;
	log_close(log);
	return NULL;
}

void log_close(struct log *log)
{
	if (!log)
		return;
	if (log->state)
		log->format->close(log);
	for (int i = 0; i < log->cores; i++) {
		free(log->core[i].name);
		for (int quantity = 0; quantity < LOG_QUANTITIES; quantity++)
			free(log->core[i].column[quantity]);
	}
	table_close(log->table);
	free(log->core);
	free(log);
}

void log_forget_readings(struct log_core *core)
{
	for (int quantity = 0; quantity < LOG_QUANTITIES; quantity++)
		core->value[quantity] = NAN;
}

int log_rewind(struct log *log)
{
	memset(log->believed, 0, sizeof(log->believed));
	memset(log->missing, 0, sizeof(log->missing));
	memset(log->implausible, 0, sizeof(log->implausible));
	for (int i = 0; i < log->cores; i++)
		log_forget_readings(&log->core[i]);
	return log->format->rewind(log);
}

int log_add_core(struct log *log, char *name)
{
	if (log->cores == LOG_MAX_CORES) {
		free(name);
		return text_error(log->text, "more cores than the limit of %d", LOG_MAX_CORES);
	}
	log->core = xgrow(log->core, log->cores, sizeof(*log->core));
	log->core[log->cores] = (struct log_core){ .name = name };
	log_forget_readings(&log->core[log->cores]);
	return log->cores++;
}

void log_name_column(struct log_core *core, enum quantity quantity, const char *column)
{
	if (!core->column[quantity])
		core->column[quantity] = xstrdup(column);
}

double log_join_threads(double percent, double other_percent)
{
	if (isnan(percent) || isnan(other_percent))
		return isnan(percent) ? other_percent : percent;
	return 100 - fdim(100, percent) * fdim(100, other_percent) / 100;
}

double log_check(struct log *log, enum quantity quantity, double value)
{
	struct log_flaw *flaw = isnan(value) ? log->missing : log->implausible;

	if (value >= limits[quantity].least && value <= limits[quantity].most) {
		log->believed[quantity]++;
		return value;
	}
	if (!flaw[quantity].count++) {
		flaw[quantity].line = log->text->number;
		flaw[quantity].value = value;
	}
	return NAN;
}

static int review(struct log *log, enum quantity quantity)
{
	const struct log_flaw *missing = &log->missing[quantity];
	const struct log_flaw *odd = &log->implausible[quantity];
	const char *name = quantity_names[quantity];

	/* A column that is mostly wrong is in another unit, or holds something else. */
	if (odd->count > log->believed[quantity] && (odd->value || quantity == LOG_TEMP) &&
	    quantity != LOG_VOLTAGE)
		return report("%s:%ld: a %s of %g %s is outside %g to %g, as most are here; %s",
			      log->text->name, odd->line, name, odd->value, limits[quantity].unit,
			      limits[quantity].least, limits[quantity].most,
			      "check the unit in the column's name");
	if (odd->count)
		note(&log->text->notes, "%ld %s reading%s implausible, first %g %s on line %ld; %s",
		     odd->count, name, odd->count == 1 ? " is" : "s are", odd->value,
		     limits[quantity].unit, odd->line, limits[quantity].instead);
	if (missing->count)
		note(&log->text->notes, "%ld %s reading%s missing, first on line %ld; %s",
		     missing->count, name, missing->count == 1 ? " is" : "s are", missing->line,
		     limits[quantity].instead);
	return 0;
}

int log_review(struct log *log)
{
	for (int quantity = 0; quantity < LOG_QUANTITIES; quantity++) {
		if (review(log, quantity))
			return -1;
	}
	if (!log->believed[LOG_TEMP])
		return report("%s: no row has a temperature in it", log->text->name);
	return 0;
}
