/* SPDX-License-Identifier: GPL-2.0 */
/* A trace through the core's accounts, a host at a time and in fixed memory. */
#ifndef LIFEBANK_REPLAY_H
#define LIFEBANK_REPLAY_H

#include <lifebank/account.h>

#include "lib/html/series.h"
#include "lib/verdict.h"
#include "lib/wear_options.h"
#include "study/replay/curve.h"
#include "study/replay/floorplan.h"
#include "study/trace/trace.h"

/* One core over time. */
struct replay_series {
	struct series temp_c, freq_mhz, voltage_v, balance_s;
};

/**
 * struct replay_core - the result for a core
 * @account: its wear
 * @mission: its time at each temperature and speed
 * @offset_c: what a configuration adds to its temperatures
 * @heat_ns: the integral of curve_rate()
 * @series: set it, and replay_count() again, to have it filled
 */
struct replay_core {
	struct lb_account account;
	struct lb_mission mission;
	double offset_c, heat_ns;
	struct replay_series *series;
};

/**
 * struct replay - the caller sets the first four, and zeroes the rest
 * @trace: the cores' names and columns, and the notes
 * @wear: the options
 * @config: the model that they give
 * @floorplan: if the cores are its blocks, and make one processor; else NULL
 * @curve: for that model
 * @core: the wear of each core of the host that was replayed last
 * @cores: how many
 * @whole: with @floorplan, their wear summed by area
 * @verdict: on that host
 */
struct replay {
	struct trace *trace;
	const struct wear_options *wear;
	const struct lb_config *config;
	const struct floorplan *floorplan;

	struct curve *curve;
	struct replay_core *core;
	int cores;
	struct lb_totals whole;
	struct verdict verdict;
};

/* These return 0, or -1 once they have reported why. */
int replay_host(struct replay *replay, int host);

/* Count the same host again, from empty accounts. */
int replay_count(struct replay *replay);

/* Frees all but what the caller set. */
void replay_free(struct replay *replay);

#endif
