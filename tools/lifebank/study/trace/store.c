// SPDX-License-Identifier: GPL-2.0
/* Readings that are gathered in memory, and then merged by time into a host's rows. */
#include <stdlib.h>

#include "study/trace/pace.h"
#include "study/trace/reader.h"

int store_add(struct input *input, struct channel *channel, double value)
{
	if (input->reader->points++ >= MAX_POINTS)
		return report("%s: more readings than the limit of %d; %s", input->text->name,
			      MAX_POINTS, "take fewer hosts or series at a time");
	/* By quarters, since there may be thousands of these. */
	if (channel->points == channel->room) {
		channel->room += channel->room / 4 + 4;
		channel->point = xreallocarray(channel->point, channel->room, sizeof(struct point));
	}
	channel->point[channel->points++] = (struct point){ input->time_s, value };
	return 0;
}

/* Of readings with one time, a good one comes last, and then the highest. */
static int compare(const void *left, const void *right)
{
	const struct point *a = left, *b = right;
	double x = isfinite(a->value) ? a->value : -INFINITY;
	double y = isfinite(b->value) ? b->value : -INFINITY;

	if (a->time_s != b->time_s)
		return a->time_s > b->time_s ? 1 : -1;
	return (x > y) - (x < y);
}

/* Returns how many readings gave way to another with the same time. */
static size_t sort(struct channel *channel)
{
	struct point *point = channel->point;
	size_t kept = 1, clashes = 0;

	while (kept < channel->points && point[kept - 1].time_s <= point[kept].time_s)
		kept++;
	if (kept < channel->points)
		qsort(point, channel->points, sizeof(*point), compare);
	kept = 0;
	for (size_t i = 0; i < channel->points; i++) {
		if (kept && point[kept - 1].time_s == point[i].time_s) {
			if (point[i].value == READING_STOPS)
				continue;
			kept--;
			clashes += isfinite(point[kept].value) &&
				   point[kept].value != point[i].value;
		}
		point[kept++] = point[i];
	}
	channel->points = kept;
	return clashes;
}

int store_sort(struct reader *reader)
{
	for (int index = 0; index < reader->host_count; index++) {
		const struct host *host = &reader->hosts[index];

		for (int i = 0; i < host->channels; i++) {
			struct channel *channel = host->channel[i];
			size_t clashes = sort(channel);

			if (clashes > 1 && reader->files > 1 && !host->name)
				return report("%s: the files differ on '%.80s' at the same times; %s",
					      reader->trace->name, channel->name,
					      "read them one by one, or give each a column 'host'");
			if (clashes)
				note(&reader->notes, "'%.80s' repeats %zu time%s, %s", channel->name,
				     clashes, clashes == 1 ? "" : "s", "and only one reading counts");
		}
	}
	return 0;
}

static int store_open(struct input *input)
{
	__scoped struct pace *pace = xcalloc(1, sizeof(*pace));
	const struct host *host = input->reader->host;

	for (int i = 0; i < host->channels; i++) {
		struct channel *channel = host->channel[i];

		if (!channel->used)
			continue;
		*pace = (struct pace){ 0 };
		for (size_t k = 1; k < channel->points; k++)
			pace_add(pace, channel->point[k].time_s - channel->point[k - 1].time_s);
		channel->usual_s = pace_usual_s(pace) ?: INFINITY;
		channel->max_gap_s = input->options->max_gap_s ?: pace_gap_s(pace, input->by_hand);
	}
	return 0;
}

static int store_rewind(struct input *input)
{
	const struct host *host = input->reader->host;

	for (int i = 0; i < host->channels; i++)
		host->channel[i]->next = 0;
	return 0;
}

/* The rows run from the first reading of the quantity that is needed to the last. */
static int store_next(struct input *input)
{
	const struct host *host = input->reader->host;
	double any_s = INFINITY, needed_s = INFINITY;
	bool begun = false;

	for (int i = 0; i < host->channels; i++) {
		const struct channel *channel = host->channel[i];
		bool needed = channel->sensor.quantity == input->options->need;
		double time_s;

		begun |= needed && channel->next;
		if (!channel->used || channel->next == channel->points)
			continue;
		time_s = channel->point[channel->next].time_s;
		any_s = time_s < any_s ? time_s : any_s;
		needed_s = needed && time_s < needed_s ? time_s : needed_s;
	}
	input->time_s = begun ? any_s : needed_s;
	return needed_s < INFINITY;
}

/* While other channels go on, one that falls silent holds for its usual step. */
static bool is_stale(const struct channel *channel, double now_s)
{
	const struct point *last = &channel->point[channel->next - 1];

	return now_s - last->time_s >= channel->usual_s &&
	       (channel->next == channel->points ||
		last[1].time_s - last->time_s > channel->max_gap_s);
}

static int store_take(struct input *input)
{
	const struct host *host = input->reader->host;

	for (int i = 0; i < host->channels; i++) {
		struct channel *channel = host->channel[i];
		size_t before = channel->next;

		if (!channel->used)
			continue;
		while (channel->next < channel->points &&
		       channel->point[channel->next].time_s <= input->time_s)
			channel->next++;
		if (!channel->next || channel->stopped > (channel->next > before))
			continue;
		if (!input->summed && is_stale(channel, input->time_s))
			channel_take(input->reader, channel, NAN);
		else if (channel->next > before)
			channel_take(input->reader, channel,
				     channel->point[channel->next - 1].value);
	}
	return 0;
}

const struct stream store_stream = {
	.open = store_open, .rewind = store_rewind, .next = store_next, .take = store_take,
};
