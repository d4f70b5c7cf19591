/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that a layout needs. To add one, give it a row in layouts/layouts.c. For a table with
 * English names, that is all. Other tables get a describe(), as in layouts/ohm.c, and what is
 * no table gets a read(), as in layouts/tegrastats.c.
 */
#ifndef LIFEBANK_TRACE_LAYOUT_H
#define LIFEBANK_TRACE_LAYOUT_H

#include <math.h>
#include <stdint.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/trace/sensor.h"
#include "study/trace/table/timeline.h"

/* As a reading: the record stops here, which is no flaw. Time with no record at all is a gap. */
#define READING_STOPS INFINITY

/* For rows that look back, and do not say how far: turbostat's own default. */
#define LOOK_BACK_S 5

/**
 * struct input - a file being read; a layout says what its rows are like from @stamped on
 * @text: its lines, and the notes on it
 * @options: the user's
 * @layout: the one detected
 * @sign_line: where its signature is, or 0
 * @table: for the layouts that are tables, with @timeline
 * @timeline: see @table
 * @state: the layout's own
 * @stamped: rows have a @time_s; if not, they have a @length_s, or need one from the user
 * @time_column: where the stamps come from
 * @looks_back: a row sums up the time before its stamp, and does not hold after it
 * @by_hand: it may be a profile that somebody wrote, where long steps are no gaps
 * @last_is_end: the last row only marks the end, even of a load
 * @mission: the rows are in no order of time
 * @takes_turns: a row is about one core, so several may have one time
 * @summed: the stamps are sums of the rows' lengths, so there are no gaps
 * @grows: channels turn up while the rows are read
 * @gathers: hold the readings in memory, since they come in any order or for several hosts
 * @time_s: of this row
 * @length_s: of this row; with stamps, what to assume when they do not tell
 * @reader: private
 */
struct input {
	struct text *text;
	const struct trace_options *options;
	const struct layout *layout;
	long sign_line;
	struct table *table;
	struct timeline timeline;
	void *state;

	bool stamped;
	const char *time_column;
	bool looks_back, by_hand, last_is_end, mission, takes_turns, summed, grows, gathers;
	double time_s, length_s;
	struct reader *reader;
};

/**
 * struct stream - rows that are read again for each pass, in constant memory
 * @open: prepare to read
 * @rewind: go to before the first row
 * @next: returns 1 with the next row's time or length, or 0 at the end
 * @take: channel_put() that row's readings
 * @close: free @input->state
 */
struct stream {
	int (*open)(struct input *input);
	int (*rewind)(struct input *input);
	int (*next)(struct input *input);
	int (*take)(struct input *input);
	void (*close)(struct input *input);
};

/**
 * struct layout - a table, unless it has @refusal, @read or @stream; -1 is a reported error
 * @name: for --format and the report
 * @signs: its signature: all of these, in any case, stand in one of the first lines
 * @unless: and none of these characters do
 * @matches: returns 1 if the file is like this, else 0; asked only if the @signs are there
 * @refusal: for a layout that we do not read: what it is, and what to do instead
 * @read: channel_put() every reading, each after setting @input->time_s
 * @stream: the same, row by row
 * @describe: fill in a sensor for each column, instead of going by their names
 * @header: 1 if the line of the @signs is the header, 2 if the next is, 0 to find it
 * @end: what the line below the last row holds
 * @lax: lines of text may stand among the rows
 * @labelled: text in any column tells series apart, and the header may change
 * @by_hand: anybody may have written it, and its header may name hosts
 * @percent: loads that name no unit are in percent
 * @time_column: the column of times, if it does not speak for itself
 * @time_unit_s: and its unit
 */
struct layout {
	const char *name;
	const char *signs[3], *unless;
	int (*matches)(struct input *input);
	const char *refusal;
	int (*read)(struct input *input);
	const struct stream *stream;

	int (*describe)(struct input *input, struct sensor *sensors);
	int header;
	const char *end;
	bool lax, labelled, by_hand, percent;
	const char *time_column;
	double time_unit_s;
};

/**
 * struct channel_spec - one series of readings
 * @host: whose they are, or NULL
 * @name: what the user sees, and can choose it by
 * @field: the column that holds it among other series, or NULL
 * @core: the name of its core, or NULL to go by @sensor
 * @sensor: what it measures
 * @own: it is a column, and another channel than its namesake in the same file
 * @has_cpu: the file says which CPU is the first of @core
 * @cpu: that one
 */
struct channel_spec {
	const char *host, *name, *field, *core;
	struct sensor sensor;
	bool own, has_cpu;
	int cpu;
};

/* The channel for @spec, which is made at first sight; NULL past a limit. */
struct channel *channel_get(struct input *input, const struct channel_spec *spec);

/* Whether anybody wants its readings. */
bool channel_is_used(const struct channel *channel);

/* A reading at @input->time_s, in the sensor's unit; NAN for an empty cell. Returns 0 or -1. */
int channel_put(struct input *input, struct channel *channel, double value);

/* channel_put() on channel_get(). */
int input_put(struct input *input, const struct channel_spec *spec, double value);

/* The time of a line whose date, if any, may have day or month first. @clock starts zeroed. */
double input_time(struct input *input, struct clock *clock, const struct date *date);

/* As in the module, a core is idle while all its threads are, and they are independent. */
double join_threads(double percent, double other_percent);

struct label {
	const char *key, *value;
};

#define MAX_LABELS 64

/* What a label tells: nothing, the host, which core, or what is measured. */
enum label_kind { LABEL_OTHER, LABEL_IGNORED, LABEL_HOST, LABEL_PLACE, LABEL_SUBJECT };

enum label_kind label_kind(const char *words);

/*
 * The channel for @column in a series with these @labels. They add to what its @words say, and
 * to its name unless it has a field. With NULL for @words, it holds no readings.
 */
struct channel *channel_labelled(struct input *input, const struct label *labels, int count,
				 const struct channel_spec *column, const char *words);

/* Take apart {host="a", cpu=0} in place, adding to @count @labels. Returns how many there are. */
int labels_parse(char *text, struct label *labels, int count);

/* For layouts/layouts.c. */
extern const struct layout *const layouts;
extern const struct stream columns_stream, turbostat_stream;
int csv_describe(struct input *input, struct sensor *sensors);
int dstat_describe(struct input *input, struct sensor *sensors);
int gadget_describe(struct input *input, struct sensor *sensors);
int hotspot_describe(struct input *input, struct sensor *sensors);
int hwinfo_describe(struct input *input, struct sensor *sensors);
int ohm_describe(struct input *input, struct sensor *sensors);
int stui_describe(struct input *input, struct sensor *sensors);
int hotspot_matches(struct input *input);
int hwinfo_matches(struct input *input);
int loose_matches(struct input *input);
int prometheus_matches(struct input *input);
int stat_matches(struct input *input);
int stui_matches(struct input *input);
int turbostat_matches(struct input *input);
int loose_read(struct input *input);
int prometheus_read(struct input *input);
int stat_read(struct input *input);
int tegrastats_read(struct input *input);

#endif
