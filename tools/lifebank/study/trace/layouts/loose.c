// SPDX-License-Identifier: GPL-2.0
/*
 * What a shell loop writes: times, and numbers with a label or a unit, on one line or several.
 * "10:00:00 temp=70.0'C" is such, and so is date(1) followed by sensors(1) or ipmitool.
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "study/trace/layout.h"

#define SIGN_LINES	100
#define MAX_VALUES	256
#define DIGITS		"0123456789"
#define PUNCTUATION	" \t,;|:=@[]-+\""

/* Its @label and @unit are as written, and as words. */
struct value {
	char label[64], unit[24];
	double number;
};

/* Returns the length of the unit that starts at @at, or 0. */
static size_t take_unit(const char *at, struct value *value)
{
	__scoped char *words = NULL;
	size_t length = strspn(at, " ");

	if (!strncmp(at + length, "degrees ", 8) || !strncmp(at + length, "deg ", 4))
		length += strcspn(at + length, " ") + 1;
	length += strcspn(at + length, " \t,;|)]/\"");
	snprintf(value->unit, sizeof(value->unit), "%.*s", (int)length, at);
	words = words_of(value->unit);
	snprintf(value->unit, sizeof(value->unit), "%s", is_unit(words) ? words :
		 !*words && strstr(value->unit, "°") ? "c" : "");
	return *value->unit ? length : 0;
}

/* As the 0 in "Core 0: 45" and the 48 in "frequency(48)=600000000". */
static bool is_in_label(const char *start, const char *at, const char *end)
{
	const char *before = at;

	while (before > start && strchr(" (#", before[-1]))
		before--;
	end += strspn(end, " ");
	return before > start && isalpha((unsigned char)before[-1]) && strpbrk(end, ":=|") &&
	       (strchr("):=|", *end) || isalpha((unsigned char)*end));
}

/* A logger's level changes from line to line, so a label starts after it. */
static const char *after_level(const char *label, const char *end)
{
	static const char *const levels[] = { "DEBUG", "INFO", "WARNING", "WARN", "ERROR", "CRITICAL" };

	for (size_t i = 0; i < ARRAY_SIZE(levels) && label < end; i++) {
		const char *at = memmem(label, end - label, levels[i], strlen(levels[i]));

		at = at ? at + strlen(levels[i]) : NULL;
		if (at && !isalpha((unsigned char)*at))
			return at + strspn(at, PUNCTUATION);
	}
	return label;
}

/* Returns the end of the next value from @start on, or NULL. */
static const char *next_value(const char *start, struct value *value)
{
	for (const char *at = start, *end; *(at += strcspn(at, DIGITS)); at = end) {
		const char *label = start + strspn(start, PUNCTUATION ")(");
		const char *whole = at + strspn(at, DIGITS);
		bool negative = at > start && at[-1] == '-' &&
				(at - 1 == start || !isalnum((unsigned char)at[-2]));
		char digits[40];
		struct number number;
		size_t unit, blanks;

		end = *whole && strchr(".,", *whole) && isdigit((unsigned char)whole[1]) ?
		      whole + 1 + strspn(whole + 1, DIGITS) : whole;
		/* Without a unit after it, 55,60 is two numbers. */
		if (*whole == ',' && (end - whole > 3 || !take_unit(end, value)))
			end = whole;
		unit = take_unit(end, value);
		snprintf(digits, sizeof(digits), "%.*s", (int)(end - at), at);
		if ((at > start && (isalpha((unsigned char)at[-1]) || at[-1] == '_')) ||
		    (!unit && isalpha((unsigned char)*end)) ||
		    (!unit && end == whole && is_in_label(start, at, end)) ||
		    !number_scan(digits, &number))
			continue;
		while (at > label && strchr(PUNCTUATION, at[-1]))
			at--;
		/* What stands before a time that was cut out is the rest of its date. */
		for (const char *gap = label; gap + 8 < at; gap += blanks + 1) {
			blanks = strspn(gap, " ");
			label = blanks >= 8 ? gap + blanks : label;
		}
		label = after_level(label, at);
		snprintf(value->label, sizeof(value->label), "%.*s", at > label ? (int)(at - label) : 0,
			 label);
		value->number = negative ? -number.value : number.value;
		return end + unit;
	}
	return NULL;
}

static bool has_temperature(const char *line)
{
	bool assigned = strpbrk(line, "=:");
	struct value value;

	for (int i = 0; i < MAX_VALUES && (line = next_value(line, &value)); i++) {
		if (unit_named(value.unit, TRACE_TEMP) == UNIT_CELSIUS ||
		    unit_named(value.unit, TRACE_TEMP) == UNIT_FAHRENHEIT ||
		    (assigned && strcasestr(value.label, "temp")))
			return true;
	}
	return false;
}

/* What is a proper table is left to be read as one. */
int loose_matches(struct input *input)
{
	const char *column = *input->options->column[input->options->need];
	long temps = 0, stamps = 0, first = 0, last = 0;
	struct text *text = input->text;
	bool assigned = false;
	struct shape shape;
	struct date date;
	int got;

	if (input->options->time_column || (column && !strncmp(column, "column ", 7)))
		return 0;
	text_rewind(text);
	while ((got = text_next(text)) > 0 && text->number <= SIGN_LINES && text->length < 1000) {
		if (shape_is_comment(text->line))
			continue;
		stamps += date_cut(drop_colours(text->line), &date);
		if (!has_temperature(text->line))
			continue;
		temps++;
		first = first ?: text->number;
		last = text->number;
		assigned = strchr(text->line, '=');
	}
	if (got < 0 || (temps < 2 && stamps < 2))
		return got < 0 ? -1 : 0;
	if (shape_detect(text, 0, &shape))
		return -1;
	if (!shape.header)
		return temps > 1 || shape.delimiter == ROW_BLANKS || !shape.width ||
		       shape.width == 1;
	return last > shape.header &&
	       (assigned || first < shape.header ||
		(shape.delimiter == ROW_BLANKS && shape.names != shape.width));
}

/**
 * struct loose - a file being read
 * @input: it
 * @clock: follows its times
 * @timed: it has times of day, so what comes before the first is of no use
 * @chip: the line above in sensors(1)'s output, as in coretemp-isa-0000
 * @bare: how many values with no label have come since the last time
 * @first: the first channel; with no times, each of its readings starts a row
 */
struct loose {
	struct input *input;
	struct clock clock;
	bool timed;
	char chip[64];
	int bare;
	struct channel *first;
};

static struct channel *channel_of(struct loose *log, const struct value *value)
{
	__scoped char *name = *value->label ? xasprintf("%s%s", log->chip, value->label) :
					      xasprintf("value %d", ++log->bare);
	__scoped char *words = words_of_both(*value->label ? name : "", value->unit);
	struct channel_spec spec = { .name = name };

	spec.sensor = sensor_named(words);
	if (!*value->label && words_within(words, "c f degrees deg degc celsius") && *words) {
		spec.sensor = chip_sensor(TRACE_TEMP, unit_named(words, TRACE_TEMP), 2);
		spec.sensor.doubt = DOUBT_NAMELESS;
	} else if (!spec.sensor.rank) {
		spec.sensor = sensor_unnamed(words, log->input->options->need);
	}
	return channel_get(log->input, &spec);
}

static int take_line(struct loose *log, char *line)
{
	struct input *input = log->input;
	const char *at = line;
	struct value value;
	struct date date;

	if (date_cut(line, &date)) {
		input->time_s = input_time(input, &log->clock, &date);
		input->stamped = true;
		log->bare = 0;
	}
	if (!*line || (isalpha((unsigned char)*line) && strchr(line, '-') && !strpbrk(line, " \t=:,"))) {
		snprintf(log->chip, sizeof(log->chip), "%.60s%s", line, *line ? " " : "");
		return 0;
	}
	for (int i = 0; i < MAX_VALUES && (at = next_value(at, &value)); i++) {
		struct channel *channel;

		/* vcgencmd's clocks are as large as Unix time, but have a label. */
		if (!i && !*value.unit && is_unix_time(value.number) &&
		    (*value.label ? strcasestr(value.label, "time") || strcasestr(value.label, "date") :
				    !log->clock.started)) {
			input->time_s = value.number;
			input->stamped = true;
			log->bare = 0;
			continue;
		}
		log->bare *= input->stamped || i;
		channel = channel_of(log, &value);
		if (!channel)
			return -1;
		if (!log->first && channel_is_used(channel))
			log->first = channel;
		input->time_s += !input->stamped && channel == log->first;
		if ((input->stamped || !log->timed) && channel_put(input, channel, value.number))
			return -1;
	}
	return 0;
}

int loose_read(struct input *input)
{
	struct loose log = { .input = input };
	struct text *text = input->text;
	struct date date;
	int got = 0;

	while (!log.timed && (got = text_next(text)) > 0 && text->number <= SIGN_LINES)
		log.timed = !shape_is_comment(text->line) &&
			    date_cut(drop_colours(text->line), &date);
	if (got < 0)
		return -1;
	input->by_hand = true;
	input->time_column = "the lines";
	text_rewind(text);
	while ((got = text_next(text)) > 0) {
		if (!shape_is_comment(text->line) && take_line(&log, drop_colours(text->line)))
			return -1;
	}
	return got;
}
