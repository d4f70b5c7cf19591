// SPDX-License-Identifier: GPL-2.0
/* The channels of each host: which the user chose, and which of their readings to believe. */
#include <stdlib.h>
#include <string.h>

#include <lifebank/settings.h>

#include "study/trace/reader.h"

#define RANK_CHOSEN	900
#define COOLEST_PEAK_C	20
/* Above the numbers that cores have in the names of columns. */
#define NAMED_CORES	(10 * CORE_KIND_STEP)
/* A thousand processors' worth, since the load of a program may be that of several. */
#define MAX_DEMAND	100000
/* No processor idles for longer than the time that passes, give or take a late sample. */
#define MOST_IDLE	120

const char *const trace_quantity_names[TRACE_QUANTITIES] = {
	"temperature", "frequency", "voltage", "load",
};

static const struct {
	double least, most;
	const char *unit, *instead;
} limits[TRACE_QUANTITIES] = {
	[TRACE_TEMP] = { LB_TEMP_MIN_MC / 1e3, LB_TEMP_MAX_MC / 1e3, "C",
			 "that time is blind, and neither earns nor spends" },
	[TRACE_FREQ] = { LB_QUAL_FREQ_MIN_KHZ / 1e3, LB_QUAL_FREQ_MAX_KHZ / 1e3, "MHz",
			 "the qualification frequency stands in" },
	[TRACE_VOLTAGE] = { LB_VOLTAGE_MIN_UV / 1e6, LB_VOLTAGE_MAX_UV / 1e6, "V",
			    "the estimate from frequency stands in" },
	/* Counters that are not read at one instant can pass 100. */
	[TRACE_BUSY] = { 0, 200, "%", "full load stands in" },
};

/* Takes over @key. Returns what it maps to, which is 0 until it is set. */
static json_t *look_up(struct reader *reader, char *key)
{
	json_t *entry = json_object_get(reader->known, key);

	if (!entry) {
		entry = json_integer(0);
		json_object_set_new_nocheck(reader->known, key, entry);
	}
	free(key);
	return entry;
}

struct host *host_named(struct reader *reader, const char *name)
{
	json_t *entry = look_up(reader, xasprintf("h%s", name ?: ""));

	if (!json_integer_value(entry)) {
		reader->hosts = xgrow(reader->hosts, reader->host_count, sizeof(*reader->hosts));
		reader->hosts[reader->host_count++] = (struct host){
			.name = name && *name ? xstrdup(name) : NULL
		};
		json_integer_set(entry, reader->host_count);
	}
	return &reader->hosts[json_integer_value(entry) - 1];
}

static bool is_called(const char *name, const char *wanted)
{
	__scoped char *words = words_of(name ?: "");
	__scoped char *wanted_words = words_of(wanted);

	return name && (!strcmp(name, wanted) || (*words && !strcmp(words, wanted_words)));
}

/*
 * The name of a column that holds several series chooses among quantities, and not among them:
 * a disk stays a disk. Time spent idle stays that too, whoever calls it the load.
 */
static bool adopt(struct sensor *sensor, const struct channel_spec *spec, enum quantity quantity,
		  const char *wanted, bool alone)
{
	bool known = spec->sensor.quantity == quantity && spec->sensor.rank;
	bool named = is_called(spec->name, wanted);
	__scoped char *words = words_of(spec->name);
	__scoped char *field = words_of(spec->field ?: "");

	if (!named && !is_called(spec->field, wanted))
		return false;
	*sensor = spec->sensor;
	if (!known || (alone && named && !spec->core && sensor->role != ROLE_IDLE))
		*sensor = chip_sensor(quantity, sensor->quantity == quantity ? sensor->unit : 0, 0);
	sensor->unit = sensor->unit ?: unit_named(named ? words : field, quantity);
	sensor->rank = named ? RANK_CHOSEN : known ? sensor->rank + RANK_CHOSEN :
		       !names_other_thing(words);
	sensor->doubt = named ? DOUBT_NONE : known ? sensor->doubt : DOUBT_PLAIN;
	return true;
}

static void choose(struct input *input, struct channel *channel, const struct channel_spec *spec,
		   bool namesake)
{
	struct reader *reader = input->reader;
	struct sensor *sensor = &channel->sensor;

	for (enum quantity quantity = 0; quantity < TRACE_QUANTITIES; quantity++) {
		const char *const *names = reader->options.column[quantity];

		/* Some programs give one name to a core's load, clock and temperature. */
		if (spec->sensor.quantity != quantity && input->layout->describe == ohm_describe)
			continue;
		for (int i = 0; names[i]; i++) {
			if ((!namesake || !reader->chosen[quantity][i]) &&
			    adopt(sensor, spec, quantity, names[i], !names[1])) {
				reader->chosen[quantity][i] = channel;
				return;
			}
		}
	}
	if (sensor->rank && *reader->options.column[sensor->quantity] &&
	    sensor->role != ROLE_WAIT && sensor->role != ROLE_RATED)
		sensor->rank = 0;
}

static int number_core(struct input *input, struct host *host, struct channel *channel)
{
	json_t *entry = look_up(input->reader,
				xasprintf("c%s\n%s", host->name ?: "", channel->core));

	if (!json_integer_value(entry) && host->named_cores == TRACE_MAX_CORES)
		return text_error(input->text, "more cores than the limit of %d", TRACE_MAX_CORES);
	if (!json_integer_value(entry))
		json_integer_set(entry, NAMED_CORES + host->named_cores++);
	channel->sensor.core = json_integer_value(entry);
	return 0;
}

static struct channel *add(struct input *input, const struct channel_spec *spec, bool namesake)
{
	struct reader *reader = input->reader;
	struct host *host = host_named(reader, spec->host);
	struct channel *channel;

	if (reader->channels++ >= MAX_CHANNELS || host->channels > 4 * ROW_MAX_CELLS) {
		text_error(input->text, "more series than the limit of %d, or %d for a host",
			   MAX_CHANNELS, 4 * ROW_MAX_CELLS);
		return NULL;
	}
	channel = xcalloc(1, sizeof(*channel));
	host->channel = xgrow(host->channel, host->channels, sizeof(struct channel *));
	host->channel[host->channels++] = channel;
	channel->name = xstrdup(spec->name);
	channel->core = spec->core ? xstrdup(spec->core) : NULL;
	channel->sensor = spec->sensor;
	channel->cpu = spec->has_cpu ? spec->cpu : -1;
	channel->reading = NAN;
	choose(input, channel, spec, namesake);
	if (reader->options.need == TRACE_BUSY && channel->sensor.quantity != TRACE_BUSY)
		channel->sensor.rank = 0;
	if (input->layout->percent && channel->sensor.quantity == TRACE_BUSY)
		channel->sensor.unit = channel->sensor.unit ?: UNIT_PERCENT;
	channel->used = channel->sensor.rank;
	return spec->core && number_core(input, host, channel) ? NULL : channel;
}

struct channel *channel_get(struct input *input, const struct channel_spec *spec)
{
	for (int copy = 0;; copy++) {
		json_t *entry = look_up(input->reader,
					xasprintf("%d %s\n%s\n%s", copy, spec->host ?: "",
						  spec->core ?: "", spec->name));
		struct channel *channel = (struct channel *)(intptr_t)json_integer_value(entry);

		if (channel && spec->own && channel->file == input->reader->files &&
		    copy < MAX_LABELS)
			continue;
		if (!channel || copy == MAX_LABELS)
			channel = add(input, spec, copy);
		json_integer_set(entry, (intptr_t)channel);
		if (channel)
			channel->file = input->reader->files;
		return channel;
	}
}

bool channel_is_used(const struct channel *channel)
{
	return channel->used;
}

static double most_believed(const struct reader *reader, enum quantity quantity)
{
	return reader->options.need == TRACE_BUSY ? MAX_DEMAND : limits[quantity].most;
}

void channel_take(struct reader *reader, struct channel *channel, double value)
{
	enum quantity quantity = channel->sensor.quantity;
	struct pass *pass = &reader->pass;

	channel->stopped = value == READING_STOPS;
	value = unit_convert(channel->sensor.unit, value);
	if (channel->sensor.role == ROLE_IDLE && value > MOST_IDLE) {
		pass->over_idle |= !channel->stopped;
	} else if (value >= limits[quantity].least && value <= most_believed(reader, quantity)) {
		pass->believed[quantity] += channel->sensor.role < ROLE_WAIT;
		channel->reading = value;
		if (value > channel->top)
			channel->top = value;
		return;
	}
	channel->reading = NAN;
	if (!channel->stopped && channel->sensor.role != ROLE_RATED)
		tally(reader, isnan(value) ? &pass->missing[quantity] :
					     &pass->implausible[quantity], value);
}

int channel_put(struct input *input, struct channel *channel, double value)
{
	if (!channel->used)
		return 0;
	if (!channel->sensor.unit)
		unit_vote(input->reader->votes, channel->sensor.quantity, value);
	if (input->gathers)
		return store_add(input, channel, value);
	if (channel->sensor.unit)
		channel_take(input->reader, channel, value);
	return 0;
}

int input_put(struct input *input, const struct channel_spec *spec, double value)
{
	struct channel *channel = channel_get(input, spec);

	return channel ? channel_put(input, channel, value) : -1;
}

/* All of a quantity are judged together: an idle core's load stays under 1%. */
bool channels_elect_units(struct reader *reader)
{
	const struct host *host = reader->host;
	bool elected = false;

	for (int i = 0; i < host->channels; i++) {
		struct sensor *sensor = &host->channel[i]->sensor;

		if (!host->channel[i]->used || sensor->unit)
			continue;
		sensor->unit = unit_elected(reader->votes, sensor->quantity);
		note(&reader->notes, "the %s names no unit, and was read as %s",
		     trace_quantity_names[sensor->quantity], unit_name(sensor->unit));
		elected = true;
	}
	return elected;
}

static int review(struct reader *reader, enum quantity quantity)
{
	const struct tally *missing = &reader->pass.missing[quantity];
	const struct tally *odd = &reader->pass.implausible[quantity];
	const char *name = trace_quantity_names[quantity], *unit = limits[quantity].unit;
	const char *instead = reader->options.need == TRACE_BUSY ? "the load before holds" :
								   limits[quantity].instead;
	struct trace *trace = reader->trace;

	trace->believed[quantity] = reader->pass.believed[quantity];
	trace->flawed[quantity] = odd->count + missing->count;
	if (odd->count > trace->believed[quantity] && quantity == TRACE_BUSY &&
	    reader->pass.over_idle)
		return report("%s: %g%% idle is a counter or a sum over CPUs; %s %s", trace->name,
			      odd->value, "record each interval's percentage, or give",
			      column_option(reader, quantity));
	/* A column that is mostly wrong is in another unit, or holds something else. */
	if (odd->count > trace->believed[quantity] && (odd->value || quantity == TRACE_TEMP) &&
	    quantity != TRACE_VOLTAGE)
		return report("%s%s%.0ld: a %s of %g %s is outside %g to %g, %s %s", trace->name,
			      odd->line ? ":" : "", odd->line, name, odd->value, unit,
			      limits[quantity].least, most_believed(reader, quantity),
			      "as most are here; check the unit in the column's name, or give",
			      column_option(reader, quantity));
	if (odd->count)
		note(&trace->notes, "%ld %s reading%s implausible, first %g %s on %s; %s",
		     odd->count, name, odd->count == 1 ? " is" : "s are", odd->value, unit,
		     tally_place(odd), instead);
	if (missing->count)
		note(&trace->notes, "%ld %s reading%s missing, first on %s; %s", missing->count,
		     name, missing->count == 1 ? " is" : "s are", tally_place(missing), instead);
	return 0;
}

int channels_review(struct reader *reader)
{
	enum quantity need = reader->options.need;
	const struct host *host = reader->host;
	bool nameless = false;
	double top = 0;

	for (enum quantity quantity = 0; quantity < TRACE_QUANTITIES; quantity++) {
		if (review(reader, quantity))
			return -1;
	}
	if (!reader->trace->believed[need])
		return report("%s: no row has a %s in it", reader->trace->name,
			      trace_quantity_names[need]);
	for (int i = 0; i < host->channels; i++) {
		if (host->channel[i]->sensor.quantity != need || !host->channel[i]->used)
			continue;
		top = fmax(top, host->channel[i]->top);
		nameless |= host->channel[i]->sensor.doubt == DOUBT_NAMELESS;
	}
	if (need == TRACE_TEMP && nameless && top < COOLEST_PEAK_C)
		return report("%s: its numbers have no name, and are low for a temperature; %s",
			      reader->trace->name, "if they are one, say so with --temp-column");
	/* As MangoHud writes where it finds no sensor. */
	if (!top && need == TRACE_TEMP && !reader->input.by_hand)
		return report("%s: the temperature is never above 0, so it was not measured",
			      reader->trace->name);
	return 0;
}

void channels_free(struct reader *reader)
{
	for (int i = 0; i < reader->host_count; i++) {
		struct host *host = &reader->hosts[i];

		while (host->channels) {
			struct channel *channel = host->channel[--host->channels];

			free(channel->name);
			free(channel->core);
			free(channel->point);
			free(channel);
		}
		free(host->channel);
		free(host->name);
	}
	free(reader->hosts);
	json_decref(reader->known);
}
