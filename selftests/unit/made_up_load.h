/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Seeded loads of the kinds that servers see, for tests and benchmarks. The
 * constants of the auto policy were chosen on these.
 */
#ifndef LIFEBANK_MADE_UP_LOAD_H
#define LIFEBANK_MADE_UP_LOAD_H

#include <math.h>

#include "lib/util.h"
#include "study/trace/load.h"

#define MADE_UP_ROW_S		300
#define MADE_UP_ROWS_A_DAY	(86400 / MADE_UP_ROW_S)

enum made_up_kind {
	MADE_UP_WEB,
	MADE_UP_OFFICE,
	MADE_UP_NIGHTLY,
	MADE_UP_CLUSTER,
	MADE_UP_JOBS,
	MADE_UP_SHIFTS,
	MADE_UP_SPIKES,
	MADE_UP_PLATEAU,
	MADE_UP_CRON,
	MADE_UP_GROWTH,
	MADE_UP_KINDS
};

static inline const char *made_up_name(enum made_up_kind kind)
{
	static const char *const names[] = {
		"web", "office", "nightly", "cluster", "jobs",
		"shifts", "spikes", "plateau", "cron", "growth"
	};

	return names[kind];
}

/* Knuth's 64-bit congruential generator: the same numbers with every libc. */
static inline double random_in(u64 *seed, double low, double high)
{
	*seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
	return low + (high - low) * (double)(*seed >> 11) / (double)(1ULL << 53);
}

/* Even in the logarithm, for what ranges over decades. */
static inline double random_scale(u64 *seed, double low, double high)
{
	return exp(random_in(seed, log(low), log(high)));
}

static inline double random_normal(u64 *seed)
{
	double radius = sqrt(-2 * log(random_in(seed, 1e-12, 1)));

	return radius * cos(random_in(seed, 0, 2 * M_PI));
}

/**
 * struct made_up_load - a load in the making
 * @seed: of all that is random in it
 * @kind: which shape it has
 * @day: days since a Monday's midnight
 * @low: the level of quiet times
 * @duty: the share of time that is busy
 * @spell_rows: the typical length of a burst or a level
 * @noise: from row to row
 * @wander: a slow drift, with a deviation of 1
 * @level: of the present burst or level
 * @left_rows: until it ends
 * @on: whether this is a burst or the gap after one
 */
struct made_up_load {
	u64 seed;
	enum made_up_kind kind;
	double day, low, duty, spell_rows, noise, wander, level, left_rows;
	bool on;
};

static inline struct made_up_load made_up_start(enum made_up_kind kind, u64 seed)
{
	struct made_up_load load = { .seed = (seed * MADE_UP_KINDS + kind) * 0x9e3779b97f4a7c15,
				     .kind = kind };

	load.day = random_in(&load.seed, 0, 7);
	load.low = random_in(&load.seed, 0.02, 0.6);
	load.duty = random_scale(&load.seed, 0.08, 0.6);
	load.noise = random_scale(&load.seed, 0.01, 0.1);
	load.spell_rows = kind == MADE_UP_JOBS	 ? random_scale(&load.seed, 12, 400) :
			  kind == MADE_UP_SHIFTS ? random_scale(&load.seed, 200, 1500) :
						   random_scale(&load.seed, 1, 8);
	return load;
}

static inline double made_up_bursts(struct made_up_load *load)
{
	while (load->left_rows <= 0) {
		load->on = random_in(&load->seed, 0, 1) < load->duty;
		load->level = random_in(&load->seed, 0.75, 1);
		load->left_rows -= load->spell_rows * log(random_in(&load->seed, 1e-6, 1));
	}
	load->left_rows--;
	return load->on ? load->level : load->low;
}

static inline double made_up_shape(struct made_up_load *load)
{
	double hour = fmod(load->day, 1), wave = (1 - cos(2 * M_PI * hour)) / 2;
	bool weekend = fmod(load->day, 7) >= 5;
	double low = load->low, burst = made_up_bursts(load);

	switch (load->kind) {
	case MADE_UP_WEB:
		return (low + (1 - low) * wave) * (weekend ? 0.85 : 1) * (1 + 0.05 * load->wander);
	case MADE_UP_OFFICE:
		return !weekend && fabs(hour - 0.55) < 0.2 ? 0.9 + 0.04 * load->wander : low;
	case MADE_UP_NIGHTLY:
		return hour < load->duty ? 1 : low * (0.5 + wave);
	case MADE_UP_CLUSTER:
		return 0.7 + 0.2 * low * wave + 0.07 * load->wander;
	case MADE_UP_SHIFTS:
		return (load->level * 3 - 2) * (0.85 + 0.15 * wave);
	case MADE_UP_PLATEAU:
		return load->wander < -1.5 ? low : 0.93;
	case MADE_UP_CRON:
		return fmod(load->day * 24 / ceil(load->spell_rows), 1) < load->duty ? 1 : low;
	case MADE_UP_GROWTH:
		return (0.6 + 0.4 * wave) * (1 + (low - 0.25) * load->day / 20);
	default:
		return burst;
	}
}

/* The demand of the next row, roughly from 0 to 1. */
static inline double made_up_next(struct made_up_load *load)
{
	const double memory = 1 - 2.0 / MADE_UP_ROWS_A_DAY;

	load->day += 1.0 / MADE_UP_ROWS_A_DAY;
	load->wander = memory * load->wander +
		       sqrt(1 - memory * memory) * random_normal(&load->seed);
	return fmax(0, made_up_shape(load) * (1 + load->noise * random_normal(&load->seed)));
}

/* @days of such a load, scaled so that its 99th percentile is full speed. Call load_free(). */
static inline struct load made_up_trace(enum made_up_kind kind, u64 seed, double days)
{
	struct made_up_load maker = made_up_start(kind, seed);
	struct load load = { .count = days * MADE_UP_ROWS_A_DAY, .step_s = MADE_UP_ROW_S };
	double full;

	load.time_s = xcalloc(load.count + 1, sizeof(double));
	load.demand = xcalloc(load.count, sizeof(double));
	for (size_t i = 0; i < load.count; i++) {
		load.demand[i] = made_up_next(&maker);
		load.time_s[i + 1] = (i + 1.0) * MADE_UP_ROW_S;
	}
	full = load_quantile(&load, 0.99);
	for (size_t i = 0; i < load.count; i++)
		load.demand[i] /= full;
	return load;
}

#endif
