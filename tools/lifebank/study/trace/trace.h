/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What machines went through, from any files that we can read. A layout turns a
 * file into channels of known meaning, each core of a host gets the best of
 * them, and the caller sees spans of time with every core's readings:
 *
 *	trace = trace_open(paths, count, &options);
 *	for (int host = 0; host < trace->hosts; host++) {
 *		trace_select(trace, host);
 *		while (trace_next(trace) > 0)
 *			... trace->length_s, trace->core[i].value[TRACE_TEMP] ...
 *	}
 *
 * A function that returns NULL or -1 has reported why. To add a layout, see layout.h.
 */
#ifndef LIFEBANK_TRACE_H
#define LIFEBANK_TRACE_H

#include "lib/text.h"

#define TRACE_MAX_CORES		4096
#define TRACE_MAX_CHOSEN	64
/* Nanoseconds in 64 bits last 292 years. */
#define TRACE_MAX_YEARS		200

/* In degrees Celsius, MHz, volts and percent. */
enum quantity { TRACE_TEMP, TRACE_FREQ, TRACE_VOLTAGE, TRACE_BUSY, TRACE_QUANTITIES };

extern const char *const trace_quantity_names[TRACE_QUANTITIES];

/**
 * struct trace_options - what the user says about the files; all may be zero
 * @need: TRACE_TEMP, or TRACE_BUSY to read the load alone
 * @by_core: with the load alone, find the cores even where the file has their total
 * @format: the layout's name, instead of the one detected
 * @host: the only one to read
 * @interval_s: each row lasts so long, whatever times the file has
 * @max_gap_s: a longer step between rows is a gap
 * @time_column: the name of the column of times
 * @column: the names of the columns or series for each quantity; see trace_choose()
 */
struct trace_options {
	enum quantity need;
	bool by_core;
	const char *format, *host;
	double interval_s, max_gap_s;
	const char *time_column;
	const char *column[TRACE_QUANTITIES][TRACE_MAX_CHOSEN + 1];
};

/**
 * struct trace_core - a core, or the finest thing that has the quantity needed
 * @name: for people
 * @cpu: the lowest number of its CPUs; -1 if the file does not say
 * @value: its readings in this span; NAN where there is none to believe
 * @column: where each comes from, or NULL
 * @top_mhz: its highest frequency in the trace
 * @stock_mhz: its top frequency as the file states it, or 0
 * @stock_v: and its voltage there, or 0
 */
struct trace_core {
	char *name;
	int cpu;
	double value[TRACE_QUANTITIES];
	char *column[TRACE_QUANTITIES];
	double top_mhz, stock_mhz, stock_v;
};

/**
 * struct trace - from @host on, all is about the host that is selected
 * @name: of the file, or of the first and how many more
 * @format: the name of its layout
 * @mission: it is a mission profile, whose rows are in no order of time
 * @hosts: how many there are, at least 1
 * @host: its name; NULL if the files give none
 * @notes: what was assumed or left out; complete once trace_next() has returned 0
 * @core: its cores
 * @cores: how many
 * @whole: the load of all of them, where that is needed and the file has a column for it
 * @time_column: where the times come from; NULL if rows have lengths instead
 * @frames: how many rows, or moments with readings, it has
 * @usual_s: the median time between them
 * @max_gap_s: as given, or as their pace suggests
 * @last_holds: the last row lasts a usual step, and does not just mark the end
 * @believed: how many readings of each quantity are good
 * @flawed: and how many are missing or implausible, which @notes tell of
 * @start_s: of this span, from the first and with the gaps
 * @length_s: of this span; above 0
 * @span_s: the time covered so far, gaps included
 * @gap_s: the time in gaps so far
 * @gaps: how many
 * @reader: private
 */
struct trace {
	char *name;
	const char *format;
	bool mission;
	int hosts;

	const char *host;
	struct notes notes;
	struct trace_core *core;
	int cores;
	struct trace_core whole;
	const char *time_column;
	long frames;
	double usual_s, max_gap_s;
	bool last_holds;
	long believed[TRACE_QUANTITIES], flawed[TRACE_QUANTITIES];

	double start_s, length_s;
	double span_s, gap_s;
	long gaps;
	struct reader *reader;
};

bool trace_format_exists(const char *name);

/* Add @name, which must last, to the columns for @quantity. Fails past TRACE_MAX_CHOSEN. */
int trace_choose(struct trace_options *options, enum quantity quantity, const char *name);

/* Several files are joined by host and time. "-" is standard input. */
struct trace *trace_open(char *const *paths, int count, const struct trace_options *options);
void trace_close(struct trace *trace);

/* NULL if the files name no host. */
const char *trace_host_name(const struct trace *trace, int host);

/* Survey a host, and go to before its first span. If this fails, other hosts may still do. */
int trace_select(struct trace *trace, int host);

/* Returns 1 at the next span, 0 at the end, or -1. Gaps lie between spans. */
int trace_next(struct trace *trace);
int trace_rewind(struct trace *trace);

/* Add to @lines which columns were used: "time from 'Date'", "load from 'a' to 'b'". */
void trace_describe(const struct trace *trace, struct notes *lines);

#endif
