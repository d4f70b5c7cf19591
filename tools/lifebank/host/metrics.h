/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIFEBANK_METRICS_H
#define LIFEBANK_METRICS_H

struct machine;

/*
 * Replace @path with the machine's metrics, in Prometheus's text format and
 * readable by all. Returns 0, or -1 once it has reported the cause.
 */
int metrics_write(const char *path, const struct machine *machine);

#endif
