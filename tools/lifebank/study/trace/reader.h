/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Within the reader: trace.c opens files, channel.c keeps their channels and store.c the
 * readings that are gathered, places.c gives each core its channels, and spans.c walks time.
 */
#ifndef LIFEBANK_TRACE_READER_H
#define LIFEBANK_TRACE_READER_H

#include "study/trace/layout.h"

#define MAX_CHANNELS	1000000
#define MAX_POINTS	50000000

struct point {
	double time_s, value;
};

/**
 * struct channel - one series of readings
 * @name: for people
 * @core: the name of its core, or NULL
 * @cpu: the first CPU of that core, or -1
 * @sensor: what it measures
 * @file: the last that had a column for it, from 1
 * @used: it is, or may yet be, behind a core's reading
 * @stopped: its last reading was READING_STOPS
 * @reading: the present one, converted; NAN if there is none to believe
 * @top: the highest so far
 * @point: all of them, if they are gathered
 * @points: how many
 * @room: and for how many there is room
 * @next: the point to be taken next
 * @usual_s: the median time between points
 * @max_gap_s: a reading does not hold for a step that is longer than this
 */
struct channel {
	char *name, *core;
	int cpu;
	struct sensor sensor;
	int file;
	bool used, stopped;
	double reading, top;
	struct point *point;
	size_t points, room, next;
	double usual_s, max_gap_s;
};

/* @named_cores counts those that a channel_spec has named. */
struct host {
	char *name;
	struct channel **channel;
	int channels, named_cores;
};

/* The channels behind each of a core's readings, and those that state its rating. */
struct sources {
	int count[TRACE_QUANTITIES];
	struct channel **channel[TRACE_QUANTITIES], *rated[TRACE_QUANTITIES];
};

/* How often something happened, and where first: on a line, or else at a time. */
struct tally {
	long count, line;
	double time_s, value;
};

/* What one reading of a host's rows has found. */
struct pass {
	long believed[TRACE_QUANTITIES];
	struct tally missing[TRACE_QUANTITIES], implausible[TRACE_QUANTITIES];
	struct tally repeats, gaps;
	long frames;
	double last_s;
	bool pending, long_steps, over_idle;
};

/**
 * struct reader - the private part of a trace
 * @trace: the rest
 * @options: the user's
 * @input: the file that is streamed; or, with no text, how the first that was gathered goes
 * @stream: gives the rows
 * @time_column: a copy of the input's
 * @files: how many have been opened
 * @notes: on the files, whatever the host
 * @anchor: the first date of input_time(), by which the others' order of day and month is judged
 * @known: maps names to channels, hosts and cores
 * @hosts: all of them, of which @trace->hosts are offered
 * @host_count: how many
 * @host: the one selected
 * @channels: how many all have
 * @points: and how many points
 * @chosen: the last channel that each name in @options.column has matched
 * @votes: for the units that are not named
 * @sources: for each core, and last for the whole
 * @pass: the present one
 */
struct reader {
	struct trace *trace;
	struct trace_options options;
	struct input input;
	const struct stream *stream;
	char *time_column;
	int files;
	struct notes notes;
	struct date anchor;

	json_t *known;
	struct host *hosts;
	int host_count;
	struct host *host;
	long channels, points;
	struct channel *chosen[TRACE_QUANTITIES][TRACE_MAX_CHOSEN];
	long votes[UNITS];

	struct sources *sources;
	struct pass pass;
};

/* The option that chooses a column for @quantity, in the command that is reading. */
const char *column_option(const struct reader *reader, enum quantity quantity);

void tally(struct reader *reader, struct tally *tally, double value);

/* Where @tally began, to follow "on": "line 7", or a time. It lasts to the end of the statement. */
#define tally_place(tally) (tally_text(tally).text)
struct duration_text tally_text(const struct tally *tally);

/* channel.c */
struct host *host_named(struct reader *reader, const char *name);
void channel_take(struct reader *reader, struct channel *channel, double value);
bool channels_elect_units(struct reader *reader);
int channels_review(struct reader *reader);
void channels_free(struct reader *reader);

/* store.c */
extern const struct stream store_stream;
int store_add(struct input *input, struct channel *channel, double value);
int store_sort(struct reader *reader);

/* places.c: before the survey where it can be, after it, and for each span that is recorded. */
int places_assign(struct reader *reader);
int places_finish(struct reader *reader);
bool places_fill(struct reader *reader);
void places_forget(struct reader *reader);

/* spans.c */
int spans_survey(struct reader *reader);

#endif
