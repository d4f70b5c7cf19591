// SPDX-License-Identifier: GPL-2.0
/* Which cores a host has, which channels each one reads, and when that is in doubt. */
#include <stdlib.h>
#include <string.h>

#include "study/trace/reader.h"

/* A load average seldom passes this, and a percentage seldom stays below it. */
#define MOST_TASKS 12

/**
 * struct places - a host's cores being found
 * @reader: whose
 * @channel: the channels that have a rank
 * @channels: how many
 * @place: for each core, the channel that shows it to exist
 * @count: how many
 * @packages: they are in more than one package
 */
struct places {
	struct reader *reader;
	struct channel **channel;
	int channels;
	struct channel **place;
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

static bool is_kind(const struct sensor *sensor, const char *kind)
{
	return sensor->core != ANYWHERE && sensor->kind && !strcmp(sensor->kind, kind);
}

/* A finer sensor beats any rank. What only goes with a reading has no merit of its own. */
static int merit(const struct sensor *sensor)
{
	if (sensor->role == ROLE_WAIT || sensor->role == ROLE_RATED)
		return 0;
	return fineness(sensor) * 10000 + sensor->rank;
}

/* The first of the best sensors of @quantity that cover @place, or NULL. */
static const struct sensor *best_for(const struct places *places, const struct sensor *place,
				     enum quantity quantity)
{
	const struct sensor *best = NULL;

	for (int i = 0; i < places->channels; i++) {
		const struct sensor *sensor = &places->channel[i]->sensor;

		if (sensor->quantity == quantity && covers(sensor, place) &&
		    merit(sensor) > (best ? merit(best) : 0))
			best = sensor;
	}
	return best;
}

/* Whether one of the places so far lies within what @sensor measures. */
static bool is_taken(const struct places *places, const struct sensor *sensor)
{
	for (int i = places->count - 1; i >= 0; i--) {
		const struct sensor *place = &places->place[i]->sensor;

		/* Of temperatures that name no place and are equally likely, show each. */
		if (covers(sensor, place) && (fineness(place) || place->rank > sensor->rank))
			return true;
	}
	return false;
}

/* A core counts if any temperature covers it. A die or a package counts if nothing in it does. */
static void find_places(struct places *places, enum quantity need)
{
	for (int fine = OF_CORE; fine >= (need == TRACE_BUSY ? OF_PACKAGE : OF_CHIP); fine--) {
		for (int i = 0; i < places->channels && places->count <= TRACE_MAX_CORES; i++) {
			const struct sensor *sensor = &places->channel[i]->sensor, *best;

			if (!merit(sensor) || fineness(sensor) != fine || is_taken(places, sensor))
				continue;
			best = fine == OF_CORE && sensor->quantity == need ? sensor :
			       best_for(places, sensor, need);
			if (!best || (fine != OF_CORE &&
				      (sensor->quantity != need || merit(best) != merit(sensor))))
				continue;
			places->place[places->count++] = places->channel[i];
			places->packages |= sensor->package > 0;
		}
	}
}

static char *place_name(const struct places *places, const struct channel *channel)
{
	const struct sensor *place = &channel->sensor;
	char package[32] = "";

	if (channel->core)
		return xstrdup(channel->core);
	if (places->packages && place->package != ANYWHERE)
		snprintf(package, sizeof(package), "package %d ", place->package);
	if (place->core != ANYWHERE && place->kind)
		return xasprintf("%s%s %d", package, place->kind, place->core % CORE_KIND_STEP);
	if (place->core == ANYWHERE && place->die != ANYWHERE)
		return xasprintf("%sdie %d", package, place->die);
	if (fineness(place) == OF_PACKAGE)
		return xasprintf("package %d", place->package);
	return xstrdup(places->count == 1 && !fineness(place) ? "cpu" : channel->name);
}

/*
 * Whether @sensor is read with the @best: a core's threads, the parts of a load, what is idle
 * beside it, and temperatures that stand in equally well, of which the hottest counts.
 */
static bool goes_with(const struct sensor *sensor, const struct sensor *best,
		      const struct sensor *place)
{
	if (sensor == best || sensor->quantity != best->quantity || !covers(sensor, place))
		return sensor == best;
	if (sensor->role == ROLE_WAIT)
		return best->role == ROLE_IDLE && fineness(sensor) == fineness(best);
	if (merit(sensor) != merit(best) || sensor->role != best->role || best->role == ROLE_IDLE)
		return false;
	return best->core != ANYWHERE || best->role == ROLE_PART ||
	       (best->quantity == TRACE_TEMP && fineness(place));
}

static void add_source(struct trace_core *core, struct sources *sources, struct channel *channel)
{
	enum quantity quantity = channel->sensor.quantity;
	int count = sources->count[quantity]++;
	char *old = core->column[quantity];

	sources->channel[quantity] = xgrow(sources->channel[quantity], count,
					   sizeof(struct channel *));
	sources->channel[quantity][count] = channel;
	channel->used = true;
	if (old && (!channel->sensor.role || strlen(old) > 200))
		return;
	core->column[quantity] = old ? xasprintf("%s, %s", old, channel->name) :
				       xstrdup(channel->name);
	free(old);
}

static void bind(struct places *places, const struct sensor *place, struct trace_core *core,
		 struct sources *sources)
{
	const struct sensor *best[TRACE_QUANTITIES];

	for (enum quantity quantity = 0; quantity < TRACE_QUANTITIES; quantity++)
		best[quantity] = quantity == place->quantity && !fineness(place) ? place :
				 best_for(places, place, quantity);
	for (int i = 0; i < places->channels; i++) {
		struct channel *channel = places->channel[i];
		const struct sensor *sensor = &channel->sensor;

		if (sensor->role == ROLE_RATED && covers(sensor, place)) {
			sources->rated[sensor->quantity] = channel;
			channel->used = true;
		}
		if (!best[sensor->quantity] || !goes_with(sensor, best[sensor->quantity], place))
			continue;
		add_source(core, sources, channel);
		if (sensor->quantity == TRACE_TEMP && fineness(sensor) < fineness(place))
			note(&places->reader->trace->notes,
			     "'%.80s' stands in for cores with no sensor", channel->name);
	}
}

/*
 * Beside "core 0", "cpu 0" is a thread, and the file does not say of which core. And a lone
 * "user" or "idle" may be anything.
 */
static void list_channels(struct places *places)
{
	const struct host *host = places->reader->host;
	bool cores = false;
	int modes = 0;

	for (int i = 0; i < host->channels; i++) {
		const struct sensor *sensor = &host->channel[i]->sensor;

		cores |= sensor->rank && is_kind(sensor, "core");
		modes += sensor->rank && (sensor->role == ROLE_IDLE || sensor->role == ROLE_PART);
	}
	for (int i = 0; i < host->channels; i++) {
		const struct sensor *sensor = &host->channel[i]->sensor;

		host->channel[i]->used = false;
		if (!sensor->rank || (sensor->role && sensor->doubt && modes < 2))
			continue;
		if (cores && is_kind(sensor, "cpu"))
			note(&places->reader->trace->notes,
			     "columns by cpu were left out beside those by core");
		else
			places->channel[places->channels++] = host->channel[i];
	}
}

/* Returns -1 with the names of the host's channels, or of all hosts' if none has what it takes. */
static int refuse(const struct reader *reader, const char *before, const char *after)
{
	__scoped char *names = NULL;
	int count = 0, index = 0, hosts = reader->trace->hosts > 1 ? 1 : reader->host_count;
	const struct host *host = hosts > 1 ? reader->hosts : reader->host;

	for (int i = 0; i < hosts; i++)
		count += host[i].channels;
	for (int i = 0; i < hosts; i++) {
		for (int k = 0; k < host[i].channels; k++)
			list_name(&names, host[i].channel[k]->name, index++, count);
	}
	return report("%s: %s %s%s", reader->trace->name, before, names ?: "none", after);
}

static int check_chosen(const struct reader *reader)
{
	for (int quantity = 0; quantity < TRACE_QUANTITIES; quantity++) {
		const char *const *names = reader->options.column[quantity];

		for (int i = 0; names[i]; i++) {
			__scoped char *before = xasprintf("no column is called '%s'; there are",
							  names[i]);

			if (!reader->chosen[quantity][i])
				return refuse(reader, before, "");
		}
	}
	return 0;
}

static int refuse_none(const struct reader *reader)
{
	const char *advice = "; name one with --column";

	if (reader->options.need != TRACE_BUSY)
		return refuse(reader, "no column holds the processor's temperature, of",
			      "; record one as temp_c, or name it with --temp-column");
	for (int i = 0; i < reader->host->channels; i++) {
		if (strcasestr(reader->host->channel[i]->name, "load") ||
		    strcasestr(reader->host->channel[i]->name, "ldavg"))
			advice = "; a load average is no percentage. Name one with --column";
	}
	return refuse(reader, "no column is clearly the processor's load, of", advice);
}

/* What names no place competes for the whole chip. Say who lost, or refuse if none won. */
static int judge(const struct places *places, enum quantity quantity)
{
	struct reader *reader = places->reader;
	const char *name = trace_quantity_names[quantity];
	const char *option = column_option(reader, quantity);
	const struct channel *taken = NULL;
	int rivals = 0, losers = 0, sure = 0;
	__scoped char *tied = NULL, *lost = NULL;
	bool refused;

	for (int i = 0; i < places->channels; i++) {
		const struct channel *channel = places->channel[i];

		sure += channel->used && channel->sensor.doubt < DOUBT_UNCLEAR;
		if (!taken && channel->used && channel->sensor.quantity == quantity &&
		    !fineness(&channel->sensor) && merit(&channel->sensor))
			taken = channel;
	}
	for (int i = 0; taken && i < places->channels; i++) {
		const struct sensor *sensor = &places->channel[i]->sensor;

		if (sensor->quantity != quantity || fineness(sensor) || !merit(sensor) ||
		    sensor->role == ROLE_PART)
			continue;
		if (sensor->rank == taken->sensor.rank)
			list_name(&tied, places->channel[i]->name, rivals++, places->channels);
		if (!places->channel[i]->used && sensor->doubt != DOUBT_NAMELESS)
			list_name(&lost, places->channel[i]->name, losers++, places->channels);
	}
	refused = taken && quantity == reader->options.need &&
		  (rivals > 1 ? quantity == TRACE_BUSY || taken->sensor.doubt :
				quantity == TRACE_TEMP && !sure &&
				taken->sensor.doubt == DOUBT_UNCLEAR);
	if (refused)
		report("%s: cannot tell which column is the processor's %s, of %s; choose with %s%s",
		       reader->trace->name, name, tied, option,
		       taken->sensor.doubt == DOUBT_NAMELESS ? ", or put a line of names above" : "");
	else if (taken && taken->sensor.doubt >= DOUBT_UNCLEAR)
		note(&reader->trace->notes, "'%.80s' was taken to be the processor's %s; see %s",
		     taken->name, name, option);
	if (lost && !*reader->options.column[quantity])
		note(&reader->trace->notes, "for the %s, passed over %s; see %s", name, lost, option);
	return -refused;
}

static int assign(struct places *places)
{
	struct reader *reader = places->reader;
	enum quantity need = reader->options.need;
	struct trace *trace = reader->trace;
	const struct sensor *whole = NULL;

	list_channels(places);
	find_places(places, need);
	for (int i = 0; need == TRACE_BUSY && i < places->channels; i++) {
		const struct sensor *sensor = &places->channel[i]->sensor;

		if (!fineness(sensor) && merit(sensor) > (whole ? merit(whole) : 0) &&
		    (!places->count || sensor->doubt < DOUBT_UNCLEAR))
			whole = sensor;
	}
	if (!places->count && !whole)
		return refuse_none(reader);
	if (places->count > TRACE_MAX_CORES)
		return report("%s:%ld: more cores than the limit of %d", trace->name,
			      reader->input.table ? reader->input.table->shape.header : 1,
			      TRACE_MAX_CORES);

	trace->cores = whole && !reader->options.by_core ? 0 : places->count;
	trace->core = xcalloc(trace->cores + 1, sizeof(*trace->core));
	reader->sources = xcalloc(trace->cores + 1, sizeof(*reader->sources));
	for (int i = 0; i < trace->cores; i++) {
		const struct channel *place = places->place[i];

		trace->core[i].name = place_name(places, place);
		trace->core[i].cpu = !place->core && is_kind(&place->sensor, "cpu") ?
				     place->sensor.core : place->cpu;
		bind(places, &place->sensor, &trace->core[i], &reader->sources[i]);
	}
	if (whole)
		bind(places, whole, &trace->whole, &reader->sources[trace->cores]);
	for (enum quantity quantity = 0; quantity < TRACE_QUANTITIES; quantity++) {
		if (judge(places, quantity))
			return -1;
	}
	return 0;
}

int places_assign(struct reader *reader)
{
	size_t room = reader->host->channels + 1;
	__scoped struct channel **both = xcalloc(2 * room, sizeof(struct channel *));
	struct places places = { .reader = reader, .channel = both, .place = both + room };

	return check_chosen(reader) ?: assign(&places);
}

static struct trace_core *core_at(struct trace *trace, int index)
{
	return index < trace->cores ? &trace->core[index] : &trace->whole;
}

/* Under the bare name "load" stands a load average as often as a percentage. */
static bool counts_tasks(const struct reader *reader, const struct channel *channel)
{
	__scoped char *words = words_of(channel->name);

	return words_within(words, "load system sys") && channel->sensor.doubt &&
	       !channel->sensor.role && reader->votes[UNIT_PERCENT] && channel->top < MOST_TASKS;
}

int places_finish(struct reader *reader)
{
	struct trace *trace = reader->trace;

	for (int i = 0; i <= trace->cores; i++) {
		struct sources *sources = &reader->sources[i];
		struct trace_core *core = core_at(trace, i);
		struct channel **rated = sources->rated;

		for (int k = 0; k < sources->count[TRACE_FREQ]; k++)
			core->top_mhz = fmax(core->top_mhz, sources->channel[TRACE_FREQ][k]->top);
		core->stock_mhz = rated[TRACE_FREQ] ? rated[TRACE_FREQ]->top : 0;
		core->stock_v = rated[TRACE_VOLTAGE] ? rated[TRACE_VOLTAGE]->top : 0;
		if (!sources->count[TRACE_BUSY] ||
		    !counts_tasks(reader, *sources->channel[TRACE_BUSY]))
			continue;
		if (reader->options.need == TRACE_BUSY)
			return report("%s: '%s' may be a load average; if it is a percentage, %s",
				      trace->name, core->column[TRACE_BUSY], "name it with --column");
		note(&trace->notes, "'%s' may be a load average, and was left out; see --load-column",
		     core->column[TRACE_BUSY]);
		free(core->column[TRACE_BUSY]);
		core->column[TRACE_BUSY] = NULL;
		sources->count[TRACE_BUSY] = 0;
		trace->believed[TRACE_BUSY] = 0;
	}
	return 0;
}

double join_threads(double percent, double other_percent)
{
	if (isnan(percent) || isnan(other_percent))
		return isnan(percent) ? other_percent : percent;
	return 100 - fdim(100, percent) * fdim(100, other_percent) / 100;
}

static double combine(struct channel *const *channel, int count)
{
	double value = NAN, waiting = 0;

	for (int i = 0; i < count; i++) {
		double reading = channel[i]->reading;

		if (isnan(reading))
			continue;
		if (channel[i]->sensor.role == ROLE_WAIT)
			waiting += reading;
		else if (channel[i]->sensor.role == ROLE_IDLE)
			value = 100 - reading;
		else if (channel[i]->sensor.role == ROLE_PART)
			value = reading + (isnan(value) ? 0 : value);
		else if (channel[i]->sensor.quantity == TRACE_BUSY)
			value = join_threads(value, reading);
		else if (!(value >= reading))
			value = reading;
	}
	return count && channel[0]->sensor.quantity == TRACE_BUSY ? fdim(value, waiting) : value;
}

bool places_fill(struct reader *reader)
{
	enum quantity need = reader->options.need;
	struct trace *trace = reader->trace;
	bool recorded = false;

	for (int i = 0; i < trace->cores + (need == TRACE_BUSY); i++) {
		const struct sources *sources = &reader->sources[i];
		double *value = core_at(trace, i)->value;

		for (int quantity = 0; quantity < TRACE_QUANTITIES; quantity++) {
			struct channel *const *channel = sources->channel[quantity];
			int count = sources->count[quantity];

			value[quantity] = count == 1 && !channel[0]->sensor.role ?
					  channel[0]->reading : combine(channel, count);
		}
		recorded |= sources->count[need] && !sources->channel[need][0]->stopped;
	}
	return recorded;
}

void places_forget(struct reader *reader)
{
	struct trace *trace = reader->trace;

	for (int i = 0; reader->sources && i <= trace->cores; i++) {
		free(core_at(trace, i)->name);
		for (int quantity = 0; quantity < TRACE_QUANTITIES; quantity++) {
			free(core_at(trace, i)->column[quantity]);
			free(reader->sources[i].channel[quantity]);
		}
	}
	free(trace->core);
	free(reader->sources);
	reader->sources = NULL;
	trace->core = NULL;
	trace->cores = 0;
	trace->whole = (struct trace_core){ 0 };
}
