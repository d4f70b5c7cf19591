/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A log of any format, as a series of frames: a time, and readings for each core.
 * To add a format, write a struct log_format and name it in the table in log.c.
 */
#ifndef LIFEBANK_LOGS_LOG_H
#define LIFEBANK_LOGS_LOG_H

#include "study/trace/table/timeline.h"

#define LOG_MAX_CORES 4096

/* For a log that looks back, and does not say how far: turbostat's own default. */
#define LOG_DEFAULT_INTERVAL_S 5

/* In degrees Celsius, MHz, volts and percent. */
enum quantity { LOG_TEMP, LOG_FREQ, LOG_VOLTAGE, LOG_BUSY, LOG_QUANTITIES };

extern const char *const quantity_names[LOG_QUANTITIES];

/**
 * struct log_options - what the user says about a log; all may be zero
 * @format: its name, instead of the one detected
 * @interval_s: each frame lasts so long, whatever times the log has
 * @time_column: the name of the column of times
 * @column: the name of the column for each quantity
 */
struct log_options {
	const char *format;
	double interval_s;
	const char *time_column;
	const char *column[LOG_QUANTITIES];
};

/**
 * struct log_core - a core, or the finest thing that the log has a temperature of
 * @name: for people
 * @value: its readings in this frame; NAN where there is none to believe
 * @column: where each comes from, or NULL
 * @top_mhz: the highest frequency so far
 * @stock_mhz: its top frequency as the log's banner gives it, or 0
 */
struct log_core {
	char *name;
	double value[LOG_QUANTITIES];
	char *column[LOG_QUANTITIES];
	double top_mhz, stock_mhz;
};

/* How often something was wrong with a quantity, and where first. */
struct log_flaw {
	long count, line;
	double value;
};

/**
 * struct log - a log being read
 * @text: the file, and the notes on it
 * @options: the user's
 * @format: the one detected
 * @table: for the formats that are tables, with @timeline
 * @timeline: see @table
 * @state: the format's own
 * @core: the cores seen so far
 * @cores: how many
 * @stamped: frames have a @time_s; if not, they have a @length_s
 * @time_column: where the stamps come from
 * @looks_back: a frame sums up the time before its stamp, and does not hold after it
 * @by_hand: it may be a profile that somebody wrote, where long steps are no gaps
 * @takes_turns: a frame is about one core, so several may have one time
 * @time_s: of this frame, after the first
 * @length_s: of this frame; with stamps, what to assume when they do not tell
 * @believed: how many readings of each quantity were good
 * @missing: the readings that were left empty
 * @implausible: those that no processor gives
 */
struct log {
	struct text *text;
	struct log_options options;
	const struct log_format *format;
	struct table *table;
	struct timeline timeline;
	void *state;
	struct log_core *core;
	int cores;
	bool stamped;
	const char *time_column;
	bool looks_back, by_hand, takes_turns;
	double time_s, length_s;
	long believed[LOG_QUANTITIES];
	struct log_flaw missing[LOG_QUANTITIES], implausible[LOG_QUANTITIES];
};

/**
 * struct log_format - each function returns -1 once it has reported an error
 * @name: for --format and the report
 * @is_table: open @log->table and @log->timeline first
 * @matches: returns 1 if the log looks like this format, else 0
 * @open: prepare to read
 * @rewind: go to before the first frame
 * @next: returns 1 with the next frame's time or length, or 0 at the end
 * @take: replace the readings with that frame's; NULL if @next does so
 * @close: free @log->state
 */
struct log_format {
	const char *name;
	bool is_table;
	int (*matches)(struct log *log);
	int (*open)(struct log *log);
	int (*rewind)(struct log *log);
	int (*next)(struct log *log);
	int (*take)(struct log *log);
	void (*close)(struct log *log);
};

extern const struct log_format turbostat_format, stui_format, hwinfo_format, hotspot_format,
	csv_format;

bool log_format_exists(const char *name);

/* @text stays the caller's. Returns NULL once it has reported why. */
struct log *log_open(struct text *text, const struct log_options *options);
void log_close(struct log *log);
int log_rewind(struct log *log);

/* After the last frame: note what was empty or implausible. Fails if nothing is left to go by. */
int log_review(struct log *log);

/* For formats. Takes over @name, and returns the core's index or -1. */
int log_add_core(struct log *log, char *name);
void log_name_column(struct log_core *core, enum quantity quantity, const char *column);
void log_forget_readings(struct log_core *core);

/* As in the module, a core is idle while all its threads are, and they are independent. */
double log_join_threads(double percent, double other_percent);

/* For formats: @value if it can be believed, and else NAN. Give NAN for an empty cell. */
double log_check(struct log *log, enum quantity quantity, double value);

#endif
