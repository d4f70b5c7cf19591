/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A log through the core's accounts. It is read twice, in fixed memory: first
 * for its pace and top frequencies, and then for the wear.
 */
#ifndef LIFEBANK_REPLAY_H
#define LIFEBANK_REPLAY_H

#include <lifebank/account.h>

#include "lib/html/series.h"
#include "study/logs/log.h"
#include "study/replay/curve.h"

/**
 * struct replay_options - the numbers may be 0, for the defaults
 * @log: how to read the log
 * @config: the model
 * @qual_freq_khz: by default, each core's top frequency
 * @qual_voltage_uv: without it, measured voltage is not used
 * @max_gap_s: a longer step between frames is a gap
 */
struct replay_options {
	struct log_options log;
	const struct lb_config *config;
	u32 qual_freq_khz, qual_voltage_uv;
	double max_gap_s;
};

/* One core over time. */
struct trace {
	struct series temp_c, freq_mhz, balance_s;
};

/**
 * struct replay_core - the result for a core
 * @account: its wear
 * @peak_c: its highest temperature, or NAN
 * @heat_ns: the integral of curve_rate()
 * @trace: set it, and replay_count() again, to have the core traced
 */
struct replay_core {
	struct lb_account account;
	double peak_c, heat_ns;
	struct trace *trace;
};

/**
 * struct replay - a log and its result
 * @options: as given
 * @curve: for the model in @options
 * @log: the cores' names and columns, and the notes
 * @core: the cores' wear
 * @cores: how many
 * @frames: how many the log has
 * @usual_s: the median time between them
 * @max_gap_s: as given, or as the log suggests
 * @span_s: the time that the log covers, gaps included
 * @gap_s: the time in gaps
 * @gaps: how many
 * @first_gap_line: where the first one ends
 */
struct replay {
	struct replay_options options;
	struct curve curve;
	struct log *log;
	struct replay_core *core;
	int cores;
	long frames;
	double usual_s, max_gap_s, span_s, gap_s;
	long gaps, first_gap_line;
};

/* @text stays the caller's. Returns NULL once it has reported why. */
struct replay *replay_run(struct text *text, const struct replay_options *options);
void replay_free(struct replay *replay);

/* The second reading alone, from empty accounts. Returns 0 or -1. */
int replay_count(struct replay *replay);

#endif
