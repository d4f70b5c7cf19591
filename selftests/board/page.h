/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The wiring of the test board: a few I/O ports, and a stretch of the guest's
 * memory that the host, the guest's firmware and the guest's tools all map.
 */
#ifndef BOARD_PAGE_H
#define BOARD_PAGE_H

#include "kmod/wires.h"

#define BOARD_CLOCK_PORT	0x8ff
#define BOARD_PSTATE_PORT	0x900	/* plus the CPU's number */

/* No multiple of a jiffy or of the load's period, so errors of phase cancel. */
#define BOARD_TICK_MS		6.7

/* What a test may set. */
struct board_settings {
	double idle_c;		/* a core tends to idle_c + rise_c * busy * v^2 * f */
	double rise_c;
	double shared;		/* this much of that rise goes by the mean of its sink's cores */
	double tau_s;
	double qual_c;
	double income;
	double em_only;		/* 1: wear by the model em; 0: by ramp */
	double pace;		/* at most this many guest seconds a second; 0: any */
	double tick_ms;		/* the model's step, and the most that a port's P-state lags */
};

/* Sums since the last restart. */
struct board_sums {
	double elapsed_s;
	double age_s;
	double balance_s;
	double min_balance_s;
	double busy_s;
	double work_s;		/* what was done, in seconds at the top frequency */
	double boost_s;		/* the part of busy_s above the base frequency */
	double peak_c;
};

struct board_core {
	double held_c;		/* the test holds the temperature here; NaN: it is free */
	double temp_c;
	double khz;
	double rate;
	struct board_sums sums;
};

struct board_page {
	struct board_wires wires;
	atomic_uint restart;		/* the guest sets it, the host clears it */
	atomic_ullong guest_ns;		/* the virtual clock */
	atomic_ullong model_ns;		/* how far the host has come */
	struct board_settings settings;
	struct board_core core[BOARD_MAX_CPUS];
};

_Static_assert(sizeof(struct board_page) <= BOARD_BYTES, "the page outgrew its reservation");

enum board_restart {
	BOARD_RESTART_SUMS = 1,
	BOARD_RESTART_ALL,
};

#endif
