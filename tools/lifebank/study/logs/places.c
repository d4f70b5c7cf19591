// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/logs/places.h"

/**
 * struct places - the cores of a table
 * @column: for each, the column that shows it to exist
 * @count: how many
 * @packages: they are in more than one package
 */
struct places {
	int *column;
	int count;
	bool packages;
};

/* The smallest part of the machine that a sensor names. */
enum fineness { OF_CHIP, OF_PACKAGE, OF_DIE, OF_CORE };

static int fineness(const struct sensor *sensor)
{
	if (sensor->core != ANYWHERE)
		return OF_CORE;
	if (sensor->die != ANYWHERE)
		return OF_DIE;
	return sensor->package != ANYWHERE ? OF_PACKAGE : OF_CHIP;
}

static bool covers(const struct sensor *sensor, const struct sensor *place)
{
	if (sensor->package != ANYWHERE && place->package != ANYWHERE &&
	    sensor->package != place->package)
		return false;
	if (sensor->core != ANYWHERE)
		return sensor->core == place->core;
	return sensor->die == ANYWHERE || sensor->die == place->die;
}

/* A finer sensor beats any rank. */
static int merit(const struct sensor *sensor)
{
	return fineness(sensor) * 1000 + sensor->rank;
}

/* The best merit among the sensors of @quantity that cover @place, or 0. */
static int best_merit(const struct log *log, const struct sensor *sensors,
		      const struct sensor *place, enum quantity quantity)
{
	int best = 0;

	for (int i = 0; i < log->table->columns; i++) {
		const struct sensor *sensor = &sensors[i];

		if (sensor->rank && sensor->quantity == quantity && covers(sensor, place) &&
		    merit(sensor) > best)
			best = merit(sensor);
	}
	return best;
}

/* Whether one of the places so far lies within what @sensor measures. */
static bool is_taken(const struct places *places, const struct sensor *sensors,
		     const struct sensor *sensor)
{
	for (int i = 0; i < places->count; i++) {
		const struct sensor *place = &sensors[places->column[i]];

		/* Of temperatures that name no place and are equally likely, show each. */
		if (covers(sensor, place) && (fineness(place) || place->rank > sensor->rank))
			return true;
	}
	return false;
}

/* A core counts if any temperature covers it. A die or a package counts if nothing in it does. */
static void find_places(const struct log *log, const struct sensor *sensors, struct places *places)
{
	for (int fine = OF_CORE; fine >= OF_CHIP; fine--) {
		for (int i = 0; i < log->table->columns && places->count <= LOG_MAX_CORES; i++) {
			const struct sensor *sensor = &sensors[i];
			int best;

			if (!sensor->rank || fineness(sensor) != fine ||
			    is_taken(places, sensors, sensor))
				continue;
			best = best_merit(log, sensors, sensor, LOG_TEMP);
			if (!best || (fine != OF_CORE &&
				      (sensor->quantity != LOG_TEMP || best != merit(sensor))))
				continue;
			places->column[places->count++] = i;
			places->packages |= sensor->package > 0;
		}
	}
}

static char *place_name(const struct log *log, const struct sensor *sensors,
			const struct places *places, int column)
{
	const struct sensor *place = &sensors[column];
	char package[32] = "";

	if (places->packages && place->package != ANYWHERE)
		snprintf(package, sizeof(package), "package %d ", place->package);
	if (place->core != ANYWHERE && place->kind)
		return xasprintf("%s%s %d", package, place->kind, place->core % CORE_KIND_STEP);
	if (place->core == ANYWHERE && place->die != ANYWHERE)
		return xasprintf("%sdie %d", package, place->die);
	if (fineness(place) == OF_PACKAGE)
		return xasprintf("package %d", place->package);
	return xstrdup(places->count == 1 && !fineness(place) ? "cpu" :
								log->table->column[column].name);
}

static void bind(struct log *log, const struct sensor *sensors, int own, struct log_core *core,
		 struct sources *sources)
{
	const struct sensor *place = &sensors[own];

	for (int quantity = 0; quantity < LOG_QUANTITIES; quantity++) {
		int best = best_merit(log, sensors, place, quantity);
		int *count = &sources->count[quantity];

		for (int i = 0; i < log->table->columns && *count < MAX_SOURCES; i++) {
			const struct sensor *sensor = &sensors[i];

			if (!sensor->rank || (int)sensor->quantity != quantity ||
			    merit(sensor) != best || !covers(sensor, place) ||
			    (quantity == LOG_TEMP && !fineness(place) && i != own))
				continue;
			sources->column[quantity][(*count)++] = i;
			log_name_column(core, quantity, log->table->column[i].name);
			if (quantity == LOG_TEMP && fineness(sensor) < fineness(place))
				note(&log->text->notes,
				     "'%.80s' stands in for cores with no sensor",
				     log->table->column[i].name);
			/* Only a core's threads are read together. */
			if (sensor->core == ANYWHERE)
				break;
		}
	}
}

static void drop_unread(const struct log *log, struct sensor *sensors,
			const struct sources *sources)
{
	bool *read = xcalloc(log->table->columns, sizeof(*read));

	for (int core = 0; core < log->cores; core++) {
		for (int quantity = 0; quantity < LOG_QUANTITIES; quantity++) {
			for (int i = 0; i < sources[core].count[quantity]; i++)
				read[sources[core].column[quantity][i]] = true;
		}
	}
	for (int i = 0; i < log->table->columns; i++)
		sensors[i].rank *= read[i];
	free(read);
}

static void report_no_temperature(const struct log *log)
{
	char *names = NULL;

	for (int i = 0; i < log->table->columns; i++)
		list_name(&names, log->table->column[i].name, i, log->table->columns);

	report("%s:%ld: no column holds the processor's temperature, of %s; %s", log->text->name,
	       table_first_line(log->table), names,
	       "record one as temp_c, or name it with --temp-column");
	free(names);
}

struct sources *old_places_assign(struct log *log, struct sensor *sensors)
{
	struct places places = { .column = xcalloc(LOG_MAX_CORES + 1, sizeof(int)) };
	struct sources *sources = NULL;

	find_places(log, sensors, &places);
	if (!places.count)
		report_no_temperature(log);
	else if (places.count > LOG_MAX_CORES)
		report("%s:%ld: more cores than the limit of %d", log->text->name,
		       log->table->shape.header, LOG_MAX_CORES);
	else
		sources = xcalloc(places.count, sizeof(*sources));

	for (int i = 0; sources && i < places.count; i++) {
		log_add_core(log, place_name(log, sensors, &places, places.column[i]));
		bind(log, sensors, places.column[i], &log->core[i], &sources[i]);
	}
	if (sources)
		drop_unread(log, sensors, sources);
	free(places.column);
	return sources;
}
