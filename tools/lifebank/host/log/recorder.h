/* SPDX-License-Identifier: GPL-2.0 */
/* What each core did over a span of time, as rows of our own CSV. */
#ifndef LIFEBANK_LOG_RECORDER_H
#define LIFEBANK_LOG_RECORDER_H

#include <stdio.h>

#include "host/hwmon/watch.h"

/* A row holds from its time until the next. One with nothing but a time and a core ends a run. */
#define RECORDER_HEADER "time_s,core,temp_c,freq_mhz,load_percent,max_freq_mhz\n"

struct cpu_times {
	u64 idle, all;
};

/**
 * struct recorder - starts zeroed, but for the @config and @choice of @watch
 * @watch: the sensors
 * @machine: the topology
 * @online: the CPUs that it was read with
 * @times: by CPU, where the span began
 * @blind: the cores that are known to have no temperature
 * @hottest_c: over all spans, or NAN
 * @last_c: the hottest core of the last span, or NAN
 * @last_busy: the cores' mean load in it
 */
struct recorder {
	struct watch watch;
	struct machine machine;
	struct cpu_mask online;
	struct cpu_times times[MAX_CPUS];
	struct cpu_mask blind;
	double hottest_c, last_c, last_busy;
};

/* Look at the machine as it now is, and begin a span. Returns 0, or -1 once it has reported. */
int recorder_start(struct recorder *recorder);

/* Whether CPUs have come or gone since then. */
bool recorder_outdated(const struct recorder *recorder);

/* End the span that began at @time_s, print its rows, and begin the next. */
void recorder_span(struct recorder *recorder, double time_s, FILE *rows);

/* Print the rows that say that nothing is known from @time_s on. */
void recorder_gap(const struct recorder *recorder, double time_s, FILE *rows);

void recorder_stop(struct recorder *recorder);

#endif
