// SPDX-License-Identifier: GPL-2.0
/*
 * Any layout that is a table, as a stream. Each column is a channel; or, where key columns
 * say whose a row is, each column is one for every value of the keys.
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "study/trace/layout.h"

#define MAX_KEYS	16
#define MAX_KEY		200

/* The rows that have one value of the keys: their clock if they have no times, and channels. */
struct group {
	double clock_s;
	struct group *older;
	struct channel *channel[];
};

/**
 * struct columns - a table being read
 * @header: the line of the header that the rest goes by
 * @sensor: for each column
 * @value: the columns that hold readings
 * @values: how many
 * @key: the columns that say whose a row is
 * @keys: how many
 * @groups: maps the keys' cells to a struct group
 * @newest: the last of them to be made
 * @length_column: gives the duration of a row, or -1
 * @length_unit_s: its unit
 */
struct columns {
	long header;
	struct sensor *sensor;
	int *value, values;
	int key[MAX_KEYS], keys;
	json_t *groups;
	struct group *newest;
	int length_column;
	double length_unit_s;
};

static bool is_text(const struct table *table, int column)
{
	struct number number;

	return !number_is_missing(table_cell(table, column)) &&
	       (!number_scan(table_cell(table, column), &number) || strchr(number.rest, '.'));
}

static bool is_bare_value(const struct column *column)
{
	return *column->words && words_within(column->words, "value values mean");
}

/* Whether the first two rows have one time, or count CPUs from 0. Goes to the first. */
static int rows_take_turns(struct input *input)
{
	struct timeline *timeline = &input->timeline;
	int cpu = table_find(input->table, "cpu"), counted = 0;
	double time_s = 1;

	timeline->any_order = true;
	for (int row = 0; timeline->column >= 0 && row < 2; row++) {
		time_s = 1;
		if (timeline_next(timeline, &time_s) < 0)
			return -1;
		counted += cpu >= 0 && !strcmp(table_cell(input->table, cpu), row ? "1" : "0");
	}
	timeline->any_order = false;
	if (timeline_rewind(timeline) || table_next(input->table) < 0)
		return -1;
	return !time_s || counted == 2;
}

/* "cpu" may as well be a load, and "name" a remark, unless the rows take turns. */
static bool is_key(const struct input *input, int column, bool in_turn, bool has_value)
{
	const char *words = input->table->column[column].words;
	bool text = is_text(input->table, column);

	switch (label_kind(words)) {
	case LABEL_PLACE:
		return in_turn || words_have(words, "core package socket") ||
		       (text && words_have(words, "cpu"));
	case LABEL_HOST:
		return in_turn || text;
	case LABEL_SUBJECT:
		return in_turn || (text && (has_value || words_have(words, "series sensor tags")));
	case LABEL_OTHER:
		return input->layout->labelled && text && *words;
	default:
		return false;
	}
}

/* Sort the columns into keys and values, going by the present row. */
static int describe(struct input *input, struct columns *state, bool in_turn)
{
	const struct layout *layout = input->layout;
	const struct table *table = input->table;
	bool has_value = false;

	free(state->sensor);
	free(state->value);
	state->sensor = xcalloc(table->columns + 1, sizeof(*state->sensor));
	state->value = xcalloc(table->columns + 1, sizeof(*state->value));
	state->header = table->shape.header;
	state->values = 0;
	state->keys = 0;
	json_object_clear(state->groups);
	if ((layout->describe ?: csv_describe)(input, state->sensor))
		return -1;

	for (int i = 0; i < table->columns; i++)
		has_value |= is_bare_value(&table->column[i]);
	for (int i = 0; i < table->columns; i++) {
		struct sensor *sensor = &state->sensor[i];
		const char *words = table->column[i].words;
		bool open = !layout->describe && !sensor->rank;

		if (i == input->timeline.column || i == input->timeline.day_column)
			continue;
		if (open && state->keys < MAX_KEYS && is_key(input, i, in_turn, has_value)) {
			state->key[state->keys++] = i;
			continue;
		}
		state->value[state->values++] = i;
		if (is_text(table, i))
			sensor->rank *= !sensor->role;
		else if (open && (table->shape.header ? *words : i < 2 || *table_cell(table, i)))
			*sensor = sensor_unnamed(words, input->options->need);
	}
	return 0;
}

/* The host in "web01:9100" or "cpu - 10.0.0.1:9100", or NULL. Its length goes to @length. */
static char *find_address(char *name, size_t *length)
{
	char *colon = strrchr(name, ':'), *start = colon;
	size_t digits = colon ? strspn(colon + 1, "0123456789") : 0;

	if (digits < 4 || digits > 5 || !strchr(" )", colon[1 + digits]))
		return NULL;
	while (start > name && (isalnum((unsigned char)start[-1]) || strchr(".-_", start[-1])))
		start--;
	*length = colon + 1 + digits - start;
	return start < colon ? start : NULL;
}

/* Grafana heads a column with its series: temp{instance="web01:9100"}, or just the address. */
static struct channel *channel_of_legend(struct input *input, const struct column *column,
					 struct channel_spec *spec)
{
	__scoped char *name = xstrdup(column->name), *host = NULL, *own = words_of(name);
	__scoped char *words = NULL, *temp = NULL;
	struct label labels[MAX_LABELS];
	size_t length = 0;
	char *brace = strchr(name, '{'), *address = find_address(name, &length);
	int count = 0;

	if (input->layout->by_hand && brace) {
		*brace = '\0';
		count = labels_parse(brace + 1, labels, 0);
	} else if (input->layout->by_hand && address) {
		host = xasprintf("%.*s", (int)length, address);
		memset(address, ' ', length);
		labels[count++] = (struct label){ "instance", host };
	}
	spec->own = !count;
	if (!count)
		return channel_get(input, spec);

	/* What the column's words have beyond its name's is the unit in its cells. */
	words = words_of_both(name, column->words + strnlen(column->words, strlen(own)));
	if (*words && words_within(words, "c f"))
		temp = words_of_both("temp", words);
	spec->field = column->name;
	input->gathers = true;
	return channel_labelled(input, labels, count, spec, temp ?: words);
}

static struct group *new_group(struct input *input, struct columns *state)
{
	struct group *group = xcalloc(1, sizeof(*group) + state->values * sizeof(struct channel *));
	struct table *table = input->table;
	struct label labels[MAX_LABELS];
	__scoped char *tags = NULL;
	int count = 0;

	group->older = state->newest;
	state->newest = group;
	for (int i = 0; i < state->keys; i++) {
		struct label label = { table->column[state->key[i]].name,
				       table_cell(table, state->key[i]) };

		/* InfluxDB 1 has all the tags in one cell. */
		if (!tags && !strcmp(label.key, "tags"))
			tags = xstrdup(label.value);
		else
			labels[count++] = label;
	}
	count = tags ? labels_parse(tags, labels, count) : count;
	for (int i = 0; group && i < state->values; i++) {
		const struct column *column = &table->column[state->value[i]];
		struct channel_spec spec = { .name = column->name,
					     .sensor = state->sensor[state->value[i]] };
		bool remark = !spec.sensor.rank && !is_bare_value(column);

		if (!state->keys)
			group->channel[i] = channel_of_legend(input, column, &spec);
		else
			group->channel[i] = channel_labelled(input, labels, count, &spec,
							     remark ? NULL : column->words);
		group = group->channel[i] ? group : NULL;
	}
	return group;
}

static struct group *group_of_row(struct input *input, struct columns *state)
{
	char key[MAX_KEYS * (MAX_KEY + 1) + 1], *end = key;
	struct group *group;

	for (int i = 0; i < state->keys; i++) {
		const char *cell = table_cell(input->table, state->key[i]);

		end = mempcpy(end, cell, strnlen(cell, MAX_KEY));
		*end++ = '\n';
	}
	*end = '\0';
	group = (struct group *)(intptr_t)json_integer_value(json_object_get(state->groups, key));
	if (group)
		return group;
	group = new_group(input, state);
	json_object_set_new_nocheck(state->groups, key, json_integer((intptr_t)group));
	return group;
}

static void choose_clock(struct input *input, struct columns *state)
{
	const struct table *table = input->table;

	state->length_column = -1;
	input->stamped = input->timeline.column >= 0;
	if (input->stamped)
		input->time_column = input->layout->labelled ? input->timeline.name :
				     table->column[input->timeline.column].name;
	if (input->stamped || input->length_s || input->options->interval_s)
		return;
	for (int i = 0; i < table->columns && state->length_column < 0; i++) {
		state->length_unit_s = time_unit_named(table->column[i].words);
		if (state->length_unit_s && words_have(table->column[i].words, "duration")) {
			state->length_column = i;
			input->length_s = state->length_unit_s;
			input->summed = state->keys;
			input->stamped = state->keys;
		}
	}
}

static int columns_open(struct input *input)
{
	struct columns *state = xcalloc(1, sizeof(*state));
	int in_turn = rows_take_turns(input);

	input->state = state;
	state->groups = json_object();
	if (in_turn < 0 || describe(input, state, in_turn || input->layout->labelled))
		return -1;
	choose_clock(input, state);
	input->table->may_rehead = input->layout->labelled;
	input->by_hand = input->layout->by_hand;
	input->takes_turns = state->keys;
	input->grows = state->keys;
	input->timeline.any_order = input->layout->labelled;
	for (int i = 0; i < state->keys; i++)
		input->timeline.any_order |=
			label_kind(input->table->column[state->key[i]].words) != LABEL_PLACE;
	input->gathers |= input->timeline.any_order || input->timeline.sign < 0;
	input->gathers |= state->keys && (input->timeline.column < 0 || input->options->interval_s);
	return state->keys || new_group(input, state) ? 0 : -1;
}

static void columns_close(struct input *input)
{
	struct columns *state = input->state;

	while (state->newest) {
		struct group *group = state->newest;

		state->newest = group->older;
		free(group);
	}
	json_decref(state->groups);
	free(state->sensor);
	free(state->value);
	free(state);
}

static int columns_rewind(struct input *input)
{
	return timeline_rewind(&input->timeline);
}

static int columns_next(struct input *input)
{
	const struct columns *state = input->state;
	struct timeline *timeline = &input->timeline;
	int got;

	if (input->stamped && !input->summed) {
		got = timeline_next(timeline, &input->time_s);
		if (input->gathers)
			input->time_s = timeline->sign * timeline->clock.last_s;
		return got;
	}
	got = table_next(input->table);
	if (got <= 0 || state->length_column < 0)
		return got;

	got = table_number(input->table, state->length_column, &input->length_s);
	if (got < 0)
		return -1;
	if (!got || input->length_s < 0)
		return table_error(input->table, state->length_column, "is not a duration");
	input->length_s *= state->length_unit_s;
	return 1;
}

static int put_row(struct input *input, const struct group *group, bool stops)
{
	const struct columns *state = input->state;

	for (int i = 0; i < state->values; i++) {
		double value = stops ? READING_STOPS : NAN;

		if (!channel_is_used(group->channel[i]))
			continue;
		if ((!stops && table_number(input->table, state->value[i], &value) < 0) ||
		    channel_put(input, group->channel[i], value))
			return -1;
	}
	return 0;
}

static int columns_take(struct input *input)
{
	struct columns *state = input->state;
	const struct table *table = input->table;
	struct group *group;

	if (state->header != table->shape.header && describe(input, state, true))
		return -1;
	if (!state->keys && !table->may_rehead)
		return put_row(input, state->newest, false);
	group = group_of_row(input, state);
	if (!group)
		return -1;
	/* `lifebank log` ends a run with rows that hold a time and a core, and nothing else. */
	if (input->timeline.column >= 0)
		return put_row(input, group, state->values > 2 && *state->value > state->keys &&
			       table->row.filled <= *state->value);

	input->time_s = group->clock_s;
	group->clock_s += input->summed ? input->length_s : 1;
	if (group->clock_s == input->time_s || put_row(input, group, false))
		return -(group->clock_s != input->time_s);
	input->time_s = group->clock_s;
	return input->summed ? put_row(input, group, true) : 0;
}

const struct stream columns_stream = {
	columns_open, columns_rewind, columns_next, columns_take, columns_close
};
