// SPDX-License-Identifier: GPL-2.0
/* Open the files, find the layout of each, and offer their hosts. */
#include <stdlib.h>
#include <string.h>

#include "study/trace/reader.h"

/* Enough of the first lines to hold a signature. */
#define SIGN_BYTES (1 << 18)

bool trace_format_exists(const char *name)
{
	const struct layout *layout = layouts;

	while (layout->name && (layout->refusal || strcmp(layout->name, name)))
		layout++;
	return layout->name;
}

int trace_choose(struct trace_options *options, enum quantity quantity, const char *name)
{
	for (int i = 0; i < TRACE_MAX_CHOSEN; i++) {
		const char **chosen = &options->column[quantity][i];

		if (!*chosen || !strcmp(*chosen, name)) {
			*chosen = name;
			return 0;
		}
	}
	return report("more columns are named than the limit of %d", TRACE_MAX_CHOSEN);
}

const char *column_option(const struct reader *reader, enum quantity quantity)
{
	static const char *const options[TRACE_QUANTITIES] = {
		"--temp-column", "--freq-column", "--voltage-column", "--load-column",
	};

	return reader->options.need == TRACE_BUSY ? "--column" : options[quantity];
}

double input_time(struct input *input, struct clock *clock, const struct date *date)
{
	struct date *anchor = &input->reader->anchor;
	double day = isnan(date->day[DATE_MONTH_FIRST]) ? date->day[DATE_DAY_FIRST] :
							  date->day[DATE_MONTH_FIRST];

	if (date->has_day) {
		double days = anchor->has_day ? date_days_between(anchor, date) : NAN;

		day = isnan(days) ? day : anchor->second + days;
		*anchor = *date;
		anchor->second = day;
	}
	day = clock_follow(clock, date, day * SECONDS_PER_DAY + date->second, input->text);
	/* With no date to say otherwise, a log that starts again does so on the next day. */
	if (!date->has_day && clock->started && day < clock->last_s - 60) {
		clock->shift_s += SECONDS_PER_DAY;
		day += SECONDS_PER_DAY;
	}
	clock_step(clock, day);
	return day;
}

static bool has_signs(const struct layout *layout, const char *line)
{
	for (size_t i = 0; i < ARRAY_SIZE(layout->signs) && layout->signs[i]; i++) {
		if (!strcasestr(line, layout->signs[i]))
			return false;
	}
	return !layout->unless || !strpbrk(line, layout->unless);
}

/* Returns the number of the first line that has the layout's signature, 0, or -1. */
static long find_signs(const struct layout *layout, struct text *text)
{
	size_t bytes = 0;
	int got = 0;

	text_rewind(text);
	while (text->number < SHAPE_LINES && bytes < SIGN_BYTES && (got = text_next(text)) > 0) {
		if (has_signs(layout, text->line))
			return text->number;
		bytes += text->length;
	}
	return got < 0 ? -1 : 0;
}

static int open_table(struct input *input, const struct layout *layout)
{
	const char *time_column = input->options->time_column ?: layout->time_column;
	long from = layout->header && input->sign_line ? input->sign_line + layout->header - 1 : 0;

	if (input->table && !layout->header)
		return 0;
	table_close(input->table);
	input->table = table_open_at(input->text, from);
	if (!input->table)
		return -1;
	input->table->end = layout->end;
	input->table->lax = layout->lax;
	return timeline_open(&input->timeline, input->table, time_column,
			     input->options->time_column ? 0 : layout->time_unit_s);
}

/* Returns 1 if the file has this @layout, or is said to; 0 if not; or -1. */
static int try_layout(struct input *input, const struct layout *layout)
{
	const char *format = input->options->format;

	if (format && (layout->refusal || strcmp(format, layout->name)))
		return 0;
	input->sign_line = *layout->signs ? find_signs(layout, input->text) : 0;
	if (input->sign_line < 0)
		return -1;
	/* By name, the last of the rows that share it does not need its signature. */
	if (*layout->signs && !input->sign_line &&
	    (!format || (layout[1].name && !strcmp(layout[1].name, format))))
		return 0;
	if (layout->refusal)
		return report("%s: this is %s", input->text->name, layout->refusal);
	if (!layout->read && !layout->stream && open_table(input, layout))
		return -1;
	return format || !layout->matches ? 1 : layout->matches(input);
}

static int find_layout(struct input *input)
{
	for (input->layout = layouts; input->layout->name; input->layout++) {
		int found = try_layout(input, input->layout);

		if (found)
			return found > 0 ? 0 : -1;
	}
	return report("%s: no format is called '%s'", input->text->name, input->options->format);
}

static const struct stream *stream_of(const struct input *input)
{
	return input->layout->stream ?: &columns_stream;
}

static void close_input(struct input *input)
{
	if (input->state)
		stream_of(input)->close(input);
	table_close(input->table);
	text_close(input->text);
	input->state = NULL;
	input->table = NULL;
	input->text = NULL;
}

static int gather(struct input *input)
{
	const struct stream *stream = stream_of(input);
	int got = stream->rewind(input) ?: 1;

	for (long row = 0; got > 0 && (got = stream->next(input)) > 0; row++) {
		if (!input->stamped)
			input->time_s = row;
		if (stream->take(input))
			return -1;
	}
	return got;
}

static int read_input(struct input *input, bool several)
{
	if (find_layout(input))
		return -1;
	input->gathers = several || input->layout->read;
	if (input->layout->read) {
		text_rewind(input->text);
		if (input->layout->read(input))
			return -1;
	} else if (stream_of(input)->open(input) || (input->gathers && gather(input))) {
		return -1;
	}
	if (several && (!input->stamped || input->summed))
		return report("%s: it has no times to join it to other files by; read it alone",
			      input->text->name);
	return 0;
}

static int add_file(struct reader *reader, struct text *text, bool several)
{
	struct input later, *input = reader->files++ ? &later : &reader->input;
	int failed;

	*input = (struct input){ .text = text, .options = &reader->options, .reader = reader };
	failed = read_input(input, several);
	if (!failed && reader->files == 1) {
		reader->time_column = xstrdup(input->time_column ?: "");
		reader->trace->format = input->layout->name;
		reader->trace->mission = input->mission;
		reader->stream = input->gathers ? &store_stream : stream_of(input);
	}
	if (failed || input->gathers) {
		notes_copy(&reader->notes, &text->notes, several ? text->name : NULL);
		close_input(input);
		input->grows = false;
	}
	return failed;
}

/* web01 also stands for web01:9100. */
static bool is_host(const struct host *host, const char *name)
{
	size_t length = strlen(name);

	return host->name && !strncmp(host->name, name, length) && strchr(":", host->name[length]);
}

static bool has_need(const struct reader *reader, const struct host *host)
{
	for (int i = 0; i < host->channels; i++) {
		const struct channel *channel = host->channel[i];

		if (channel->used && channel->sensor.quantity == reader->options.need)
			return true;
	}
	return false;
}

/* Put first the hosts that are wanted and have what is needed. */
static int offer_hosts(struct reader *reader)
{
	__scoped char *others = NULL;
	const char *wanted = reader->options.host;
	struct trace *trace = reader->trace;

	if (!reader->host_count)
		host_named(reader, NULL);
	for (int i = 0; i < reader->host_count; i++) {
		struct host host = reader->hosts[i];

		if (wanted ? is_host(&host, wanted) : has_need(reader, &host)) {
			reader->hosts[i] = reader->hosts[trace->hosts];
			reader->hosts[trace->hosts++] = host;
		}
	}
	for (int i = trace->hosts, k = 0; i < reader->host_count; i++) {
		if (reader->hosts[i].name)
			list_name(&others, reader->hosts[i].name, k++,
				  reader->host_count - trace->hosts);
	}
	if (wanted && !trace->hosts)
		report("%s: no host is called '%s'; there are %s", trace->name, wanted,
		       others ?: "none with a name");
	else if (!wanted && trace->hosts && others &&
		 !*reader->options.column[reader->options.need])
		note(&reader->notes, "hosts with no %s of the processor were left out: %s",
		     trace_quantity_names[reader->options.need], others);
	/* With none to offer, trace_select() says what is lacking. */
	trace->hosts = trace->hosts ?: !wanted;
	return trace->hosts ? 0 : -1;
}

struct trace *trace_open(char *const *paths, int count, const struct trace_options *options)
{
	struct trace *trace = xcalloc(1, sizeof(*trace));
	struct reader *reader = xcalloc(1, sizeof(*reader));
	int failed = 0;

	trace->reader = reader;
	*reader = (struct reader){ .trace = trace, .options = *options, .known = json_object() };
	for (int i = 0; i < count && !failed; i++) {
		struct text *text = text_open(paths[i]);

		if (text && !i)
			trace->name = count == 1 ? xstrdup(text->name) :
				      xasprintf("%s and %d more", text->name, count - 1);
		failed = !text || add_file(reader, text, count > 1);
	}
	if (!failed && !store_sort(reader) && !offer_hosts(reader))
		return trace;
	trace_close(trace);
	return NULL;
}

void trace_close(struct trace *trace)
{
	struct reader *reader;

	if (!trace)
		return;
	reader = trace->reader;
	places_forget(reader);
	close_input(&reader->input);
	channels_free(reader);
	notes_free(&reader->notes);
	notes_free(&trace->notes);
	free(reader->time_column);
	free(reader);
	free(trace->name);
	free(trace);
}

const char *trace_host_name(const struct trace *trace, int host)
{
	return trace->reader->hosts[host].name;
}

int trace_select(struct trace *trace, int host)
{
	struct reader *reader = trace->reader;
	char *name = trace->name;
	struct notes own;
	int failed;

	places_forget(reader);
	notes_free(&trace->notes);
	reader->host = &reader->hosts[host];
	trace->host = reader->host->name;
	/* So that messages say which host they are about. */
	if (trace->hosts > 1 && trace->host)
		trace->name = xasprintf("%s: %s", name, trace->host);
	failed = spans_survey(reader);
	if (trace->name != name)
		free(trace->name);
	trace->name = name;

	own = trace->notes;
	trace->notes.count = 0;
	if (reader->input.text)
		notes_copy(&trace->notes, &reader->input.text->notes, NULL);
	notes_copy(&trace->notes, &reader->notes, NULL);
	notes_copy(&trace->notes, &own, NULL);
	notes_free(&own);
	return failed;
}

void trace_describe(const struct trace *trace, struct notes *lines)
{
	if (trace->time_column)
		note(lines, "time from '%.80s'", trace->time_column);
	for (int quantity = 0; quantity < TRACE_QUANTITIES; quantity++) {
		const char *name = trace_quantity_names[quantity];
		const char *first = NULL, *last = NULL;

		if (trace->whole.column[quantity])
			note(lines, "%s from '%.200s'", name, trace->whole.column[quantity]);
		for (int i = 0; i < trace->cores; i++) {
			last = trace->core[i].column[quantity] ?: last;
			first = first ?: last;
		}
		if (first && strcmp(first, last))
			note(lines, "%s from '%.80s' to '%.80s'", name, first, last);
		else if (first)
			note(lines, "%s from '%.200s'", name, first);
	}
}
