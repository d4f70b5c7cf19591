// SPDX-License-Identifier: GPL-2.0
/* Sample as the module does, from what any user may read. */
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/log/recorder.h"
#include "lib/output.h"
#include "lib/util.h"

/* The columns of /proc/stat that add up to all time; a guest's is counted in the first two. */
enum { STAT_IDLE = 3, STAT_IOWAIT, STAT_COLUMNS = 8 };

/* A thread less busy than this does not decide its core's frequency. */
#define WORKING_BUSY 0.01

static int read_times(struct cpu_times *times)
{
	char *path = machine_path("/proc/stat"), *line = NULL, *at;
	FILE *file = fopen(path, "re");
	int err = file ? 0 : -errno;
	size_t size = 0;

	memset(times, 0, MAX_CPUS * sizeof(*times));
	while (file && getline(&line, &size, file) > 0 && !strncmp(line, "cpu", 3)) {
		long cpu = isdigit((unsigned char)line[3]) ? strtol(line + 3, &at, 10) : MAX_CPUS;

		for (int column = 0; cpu < MAX_CPUS && column < STAT_COLUMNS; column++) {
			u64 ticks = strtoull(at, &at, 10);

			times[cpu].all += ticks;
			if (column == STAT_IDLE || column == STAT_IOWAIT)
				times[cpu].idle += ticks;
		}
	}
	if (file)
		fclose(file);
	free(line);
	free(path);
	return err;
}

/* NAN if no time has been counted. Idle time can step back. */
static double idle_share(const struct cpu_times *before, const struct cpu_times *after)
{
	if (!before->all || after->all <= before->all)
		return NAN;
	return fmin(1, fmax(0, (double)(s64)(after->idle - before->idle) /
			       (double)(after->all - before->all)));
}

static double cpufreq_mhz(int cpu, const char *file)
{
	double khz = machine_number(CPU_DIR "/cpu%d/cpufreq/%s", cpu, file);

	return khz > 0 ? khz / 1e3 : NAN;
}

/* The highest entry below overdrive, in a table that has any; else NAN. */
static double below_overdrive_mhz(int cpu)
{
	char list[4096], *at = list;
	double highest_khz = NAN, khz;

	machine_read(list, sizeof(list), CPU_DIR "/cpu%d/cpufreq/scaling_boost_frequencies", cpu);
	if (!*list)
		return NAN;
	machine_read(list, sizeof(list), CPU_DIR "/cpu%d/cpufreq/scaling_available_frequencies", cpu);
	while ((khz = strtod(at, &at)) > 0)
		highest_khz = fmax(highest_khz, khz);
	return highest_khz / 1e3;
}

struct activity {
	double busy, freq_mhz, stock_mhz;
};

/* A core is idle while all its threads are. Its clock runs for the fastest that is not. */
static struct activity activity_of(const struct recorder *recorder, const struct machine_core *core,
				   const struct cpu_times *now)
{
	double idle = 1, working_mhz = NAN, any_mhz = NAN;
	struct activity activity;
	int cpu, one = core->cpu;

	for_each_cpu(cpu, &core->cpus) {
		double share = idle_share(&recorder->times[cpu], &now[cpu]), mhz;

		if (!cpu_mask_has(&recorder->online, cpu))
			continue;
		one = cpu;
		mhz = cpufreq_mhz(cpu, "scaling_cur_freq");
		idle *= share;
		any_mhz = fmax(any_mhz, mhz);
		if (share < 1 - WORKING_BUSY)
			working_mhz = fmax(working_mhz, mhz);
	}
	activity = (struct activity){
		.busy = 1 - idle,
		.freq_mhz = isnan(working_mhz) ? any_mhz : working_mhz,
		.stock_mhz = below_overdrive_mhz(one),
	};
	/* Turbo is stock, even where the driver does not know how far it goes. */
	if (isnan(activity.stock_mhz)) {
		activity.stock_mhz = cpufreq_mhz(one, "cpuinfo_max_freq");
		if (activity.freq_mhz > activity.stock_mhz)
			activity.freq_mhz = activity.stock_mhz;
	}
	return activity;
}

static double temp_c_of(const struct recorder *recorder, int index)
{
	const struct machine_core *core = &recorder->machine.cores[index];
	const struct core_rule *offset = config_rule_for(recorder->watch.config, &core->cpus,
							 CORE_TEMP_OFFSET);
	s32 temp_mc = lb_temp_corrected(hwmon_temp_mc(&recorder->watch.bindings[index]),
					offset ? (s32)strtol(offset->value, NULL, 10) : 0);

	return temp_mc == LB_NO_TEMP ? NAN : temp_mc / 1e3;
}

static void print_cell(FILE *rows, double value, int decimals)
{
	if (isnan(value))
		fputc(',', rows);
	else
		fprintf(rows, ",%.*f", decimals, value);
}

static void report_changes(struct recorder *recorder, const struct cpu_mask *blind)
{
	struct cpu_mask lost = *blind, back = recorder->blind;

	cpu_mask_remove(&lost, &recorder->blind);
	cpu_mask_remove(&back, blind);
	report_cpus(&lost, "the sensor has stopped answering; recording the rest");
	if (cpu_mask_count(&back))
		watch_report(&recorder->watch, &back, "temperature from");
	recorder->blind = *blind;
}

void recorder_span(struct recorder *recorder, double time_s, FILE *rows)
{
	struct cpu_times *now = xcalloc(MAX_CPUS, sizeof(*now));
	struct cpu_mask blind = {};
	double busy = 0;
	int cores = 0;

	read_times(now);
	watch_sample(&recorder->watch);
	recorder->last_c = NAN;
	for (int i = 0; i < recorder->machine.nr_cores; i++) {
		const struct machine_core *core = &recorder->machine.cores[i];
		double temp_c = temp_c_of(recorder, i);
		struct activity activity;

		if (!core->online)
			continue;
		activity = activity_of(recorder, core, now);
		fprintf(rows, "%.2f,%d", time_s, core->cpu);
		print_cell(rows, temp_c, 1);
		print_cell(rows, activity.freq_mhz, 0);
		print_cell(rows, 100 * activity.busy, 1);
		print_cell(rows, activity.stock_mhz, 0);
		fputc('\n', rows);

		if (isnan(temp_c))
			cpu_mask_add(&blind, &core->cpus);
		recorder->last_c = fmax(recorder->last_c, temp_c);
		busy += fmax(activity.busy, 0);
		cores++;
	}
	recorder->hottest_c = fmax(recorder->hottest_c, recorder->last_c);
	recorder->last_busy = cores ? busy / cores : 0;
	report_changes(recorder, &blind);
	memcpy(recorder->times, now, sizeof(recorder->times));
	free(now);
}

void recorder_gap(const struct recorder *recorder, double time_s, FILE *rows)
{
	const struct machine_core *core;

	for_each_core(core, &recorder->machine) {
		if (core->online)
			fprintf(rows, "%.2f,%d,,,,\n", time_s, core->cpu);
	}
}

bool recorder_outdated(const struct recorder *recorder)
{
	struct cpu_mask online;

	machine_read_mask(&online, CPU_DIR "/online");
	return !cpu_mask_equal(&online, &recorder->online);
}

void recorder_stop(struct recorder *recorder)
{
	watch_forget(&recorder->watch);
	machine_free(&recorder->machine);
}

int recorder_start(struct recorder *recorder)
{
	int err;

	if (!recorder->watch.machine)
		recorder->hottest_c = NAN;
	recorder->watch.machine = &recorder->machine;
	recorder_stop(recorder);
	machine_read_mask(&recorder->online, CPU_DIR "/online");
	machine_topology(&recorder->machine);
	if (!recorder->machine.nr_cores)
		return report("no CPU is listed in " CPU_DIR "; is /sys mounted?");

	watch_sample(&recorder->watch);
	recorder->blind = (struct cpu_mask){};
	for (int i = 0; i < recorder->machine.nr_cores; i++) {
		if (recorder->machine.cores[i].online && isnan(temp_c_of(recorder, i)))
			cpu_mask_add(&recorder->blind, &recorder->machine.cores[i].cpus);
	}
	err = read_times(recorder->times);
	return err ? report("/proc/stat: %s", strerror(-err)) : 0;
}
