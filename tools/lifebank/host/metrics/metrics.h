/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIFEBANK_METRICS_H
#define LIFEBANK_METRICS_H

#include <stdio.h>

#include "host/machine.h"

/**
 * struct metrics_options - what the module cannot tell
 * @summary: leave out the series of each core
 * @ledger: its path, or NULL for none
 * @save_interval_s: how often it is to be saved
 */
struct metrics_options {
	bool summary;
	const char *ledger;
	double save_interval_s;
};

/*
 * Replace @path with the machine's metrics, readable by all; "-" is standard
 * output. Returns 0, or -1 once it has reported the cause.
 */
int metrics_write(const char *path, const struct metrics_options *options);

/* Its two parts. */
void metrics_print_host(FILE *out, const struct machine *machine,
			const struct metrics_options *options);
void metrics_print_cores(FILE *out, const struct machine *machine);

#endif
