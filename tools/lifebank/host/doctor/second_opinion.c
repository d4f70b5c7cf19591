// SPDX-License-Identifier: GPL-2.0
/* Checks what the module reads from Intel's and AMD's registers against the stock drivers. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/doctor/doctor.h"
#include "host/hwmon/hwmon.h"
#include "lib/util.h"

/* A die's temperature moves by this much between two reads, and an offset is 10 C or more. */
#define AGREEMENT_C	5
#define ROUNDS		5

/* How far under Tctl the hottest die may be, where the driver is too old to show dies. */
#define UNDER_TCTL_C	15

/* An Intel core less busy than this may have slept since it was last read. */
#define AWAKE_BUSY	0.25

struct range {
	double low_c, high_c;
};

/**
 * struct comparison - no two readings are of the same moment, so compare their ranges
 * @own: hwmon's best sensors for the core
 * @wide: and for its package, which the module falls back on
 * @ours: what the module has read, less the user's offset
 * @theirs: what those have read
 */
struct comparison {
	struct hwmon_binding own, wide;
	struct range ours, theirs;
};

static void widen(struct range *range, double temp_c)
{
	range->low_c = fmin(range->low_c, temp_c);
	range->high_c = fmax(range->high_c, temp_c);
}

static void widen_by(struct range *range, const struct hwmon_binding *binding)
{
	for (int i = 0; i < binding->count; i++) {
		s32 temp_mc = hwmon_read_mc(binding->sensors[i]);

		if (temp_mc != LB_NO_TEMP)
			widen(range, temp_mc / 1e3);
	}
}

/* NAN unless both sides have had a reading. */
static double apart_c(const struct comparison *each)
{
	double slack_c = each->own.fit == LB_FIT_CONTROL ? UNDER_TCTL_C : 0;

	return fmax(each->ours.low_c - each->theirs.high_c,
		    each->theirs.low_c - slack_c - each->ours.high_c);
}

static bool differs(const struct comparison *each)
{
	return apart_c(each) > AGREEMENT_C;
}

static bool is_native(const struct machine_core *core)
{
	return !isnan(core->temp_c) &&
	       (!strcmp(core->sensor, "intel") || !strcmp(core->sensor, "amd"));
}

/* Returns whether any core still disagrees. */
static bool compare(struct comparison *all, struct hwmon *hwmon, const struct machine *machine)
{
	bool disagree = false;

	hwmon_sample(hwmon);
	for (int i = 0; i < machine->nr_cores; i++) {
		int cpu = machine->cores[i].cpu;
		double temp_mc = machine_number(CORE_DIR "/temp_mc", cpu);
		double offset_mc = machine_number(CORE_DIR "/temp_offset_mc", cpu);

		if (!all[i].own.count)
			continue;
		widen(&all[i].ours, (temp_mc - (isnan(offset_mc) ? 0 : offset_mc)) / 1e3);
		widen_by(&all[i].theirs, &all[i].own);
		widen_by(&all[i].theirs, &all[i].wide);
		disagree |= differs(&all[i]);
	}
	return disagree;
}

static bool is_estimate(const struct machine_core *core)
{
	return !strcmp(core->sensor, "intel") && core->busy < AWAKE_BUSY;
}

/* Within cpus_where(), the comparison of the core in question. */
#define COMPARED (&all[core - machine->cores])

static void report_worst(struct exam *exam, const struct comparison *all)
{
	const struct machine *machine = &exam->machine;
	char *name, *cpus = cpus_where(machine, differs(COMPARED) && !is_estimate(core));
	const struct comparison *worst = NULL;
	const struct machine_core *core;

	for_each_core(core, machine) {
		if (!is_estimate(core) && differs(COMPARED) &&
		    (!worst || apart_c(COMPARED) > apart_c(worst)))
			worst = COMPARED;
	}
	if (cpus && worst && worst->own.count) {
		name = hwmon_name(worst->own.sensors[0]);
		finding_for(exam, PROBLEM, xstrdup(cpus),
			    "our temperature differs from hwmon's; at worst we read %.1f C where %s reads %.1f C. Either may be wrong: ask the firmware or the BMC.",
			    worst->ours.high_c, strchr(name, ':') + 1,
			    worst->own.sensors[0]->probe.temp_mc / 1e3);
		remedy(exam, "if hwmon is right, " SET("sensor = hwmon", "cpus %s"), cpus);
		free(name);
	}
	free(cpus);
}

static void report_comparisons(struct exam *exam, const struct comparison *all,
			       const struct hwmon *hwmon)
{
	const struct machine *machine = &exam->machine;
	const struct hwmon_sensor *sensor;

	finding_for(exam, OK, cpus_where(machine, apart_c(COMPARED) <= AGREEMENT_C),
		    "our temperature is within %d C of hwmon's.", AGREEMENT_C);
	finding_for(exam, OK, cpus_where(machine, differs(COMPARED) && is_estimate(core)),
		    "too idle to compare with hwmon, since we do not wake a core to read it.");
	finding_for(exam, NOTE, cpus_where(machine, isnan(apart_c(COMPARED)) && is_native(core)),
		    "hwmon has nothing to confirm our temperature with; load coretemp or k10temp.");
	report_worst(exam, all);

	for_each_sensor(sensor, hwmon) {
		if (sensor->overruled) {
			finding(exam, NOTE, "%s's %s is too far from its %s to be true, and is not used.",
				sensor->driver, sensor->label, sensor->package->label);
			break;
		}
	}
}

void check_hwmon(struct exam *exam)
{
	const struct machine *machine = &exam->machine;
	struct comparison *all;
	struct hwmon hwmon;

	if (!exam->loaded || !machine->nr_cores)
		return;
	if (machine->cores->coarse) {
		finding(exam, NOTE, "Only root can compare our temperatures with hwmon's.");
		return;
	}
	hwmon_open(&hwmon);
	hwmon_survey(&hwmon, machine);
	all = xcalloc(machine->nr_cores, sizeof(*all));
	for (int i = 0; i < machine->nr_cores; i++) {
		all[i].ours = all[i].theirs = (struct range){ NAN, NAN };
		if (!is_native(&machine->cores[i]))
			continue;
		all[i].own = hwmon_bind_core(&hwmon, i, LB_FIT_CORE);
		all[i].wide = hwmon_bind_core(&hwmon, i, LB_FIT_PACKAGE);
		/* A zone that merely may be the processor's proves nothing. */
		if (all[i].wide.fit < LB_FIT_CONTROL)
			all[i].wide.count = 0;
		if (all[i].own.fit < LB_FIT_CONTROL)
			all[i].own.count = 0;
	}
	for (int round = 1; compare(all, &hwmon, machine) && round < ROUNDS; round++)
		usleep(fmin(machine->interval_s, 1) * 1e6);
	report_comparisons(exam, all, &hwmon);
	for (int i = 0; i < machine->nr_cores; i++) {
		free(all[i].own.sensors);
		free(all[i].wide.sensors);
	}
	free(all);
	hwmon_close(&hwmon);
}
