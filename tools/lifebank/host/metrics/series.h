/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Prometheus's text format. Names get the prefix lifebank_, and a value that is
 * not finite leaves its series out.
 *
 * All are gauges. An age steps back when a ledger is restored after a crash; in
 * a counter, Prometheus would take that for a reset and add the whole age again.
 */
#ifndef LIFEBANK_METRICS_SERIES_H
#define LIFEBANK_METRICS_SERIES_H

#include <stdio.h>

#define HZ_PER_MHZ 1e6

/* Names and values in turn. */
#define LABELS(...) ((const char *const []){ __VA_ARGS__, NULL })

void print_family(FILE *out, const char *name, const char *help);
void print_series(FILE *out, const char *name, const char *const *labels, double value);

/* A family of one series, without labels. */
void print_gauge(FILE *out, const char *name, double value, const char *help);

#endif
