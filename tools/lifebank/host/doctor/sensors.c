// SPDX-License-Identifier: GPL-2.0
/* Checks that each core has a temperature, and the right one. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/daemon/config.h"
#include "host/doctor/doctor.h"
#include "host/hwmon/hwmon.h"
#include "lib/util.h"

/* A die's temperature moves by this much between two reads, and an offset is 10 C or more. */
#define AGREEMENT_C	5
#define ROUNDS		5
#define MOST_OFFERS	8

#define IN_CONFIG	"in " DEFAULT_CONFIG ", under [cpus all]: sensor = "

static int offer_zones(struct exam *exam)
{
	char type[MACHINE_WORD], other[MACHINE_WORD];
	glob_t zones;
	size_t i;

	machine_glob(&zones, "/sys/class/thermal/thermal_zone*/type");
	for (i = 0; i < zones.gl_pathc && i < MOST_OFFERS; i++) {
		int before = 0, twins = 0;

		machine_read(type, sizeof(type), "%s", zones.gl_pathv[i]);
		for (size_t j = 0; j < zones.gl_pathc; j++) {
			machine_read(other, sizeof(other), "%s", zones.gl_pathv[j]);
			twins += j != i && !strcmp(type, other);
			before += j < i && !strcmp(type, other);
		}
		if (twins)
			remedy(exam, IN_CONFIG "zone:%s#%d", type, before);
		else
			remedy(exam, IN_CONFIG "zone:%s", type);
	}
	globfree(&zones);
	return i;
}

static bool hwmon_knows(const struct hwmon *hwmon, const struct machine *machine)
{
	const struct machine_core *core;
	bool known = false;

	for_each_core(core, machine) {
		struct hwmon_binding binding = hwmon_bind_core(hwmon, machine, core);

		known |= binding.count && !strcmp(core->state, "blind");
		free(binding.sensors);
	}
	return known;
}

static void offer_sensors(struct exam *exam)
{
	struct hwmon hwmon;

	hwmon_open(&hwmon);
	if (hwmon_knows(&hwmon, &exam->machine)) {
		remedy(exam, "hwmon has one, which the daemon feeds: systemctl enable --now lifebank");
	} else if (offer_zones(exam) + hwmon.count) {
		for (int i = 0; i < hwmon.count && i < MOST_OFFERS; i++) {
			char *name = hwmon_name(&hwmon.sensors[i]);

			remedy(exam, IN_CONFIG HWMON_PREFIX "%s", name);
			free(name);
		}
	} else {
		remedy(exam, "load the driver of this machine's sensor, which sensors-detect finds");
	}
	hwmon_close(&hwmon);
}

#define cpus_on(name, condition) \
	cpus_where(&exam->machine, core->online && !strcmp(core->sensor, name) && (condition))

static void check_source(struct exam *exam, const char *sensor)
{
	char *blind = cpus_on(sensor, !strcmp(core->state, "blind"));

	finding_for(exam, OK, cpus_on(sensor, strcmp(core->state, "blind")),
		    "the temperature comes from %s.", sensor);
	if (!strcmp(sensor, "none")) {
		if (finding_for(exam, PROBLEM, blind,
				"no sensor is chosen, so nothing is earned or spent. Choose the one on the processor."))
			offer_sensors(exam);
	} else if (!strcmp(sensor, "feed")) {
		if (finding_for(exam, PROBLEM, blind, "blind, since no temperature is fed.")) {
			remedy(exam, "see why: systemctl status lifebank");
			offer_sensors(exam);
		}
	} else if (finding_for(exam, PROBLEM, blind,
			       "blind, since %s fails or reads outside -50 to 150 C.", sensor)) {
		remedy(exam, "it recovers by itself; if not, choose another sensor in " DEFAULT_CONFIG);
	}
}

void check_sensors(struct exam *exam)
{
	const struct machine *machine = &exam->machine;

	for (int i = 0; exam->loaded && i < machine->nr_cores; i++) {
		int first = 0;

		while (strcmp(machine->cores[first].sensor, machine->cores[i].sensor))
			first++;
		if (first == i)
			check_source(exam, machine->cores[i].sensor);
	}
}

/* The pair of readings that came closest, since no two are of the same moment. */
struct comparison {
	struct hwmon_binding binding;
	double ours_c, theirs_c, apart_c;
};

/* Returns whether any core still disagrees. */
static bool compare(struct comparison *all, struct hwmon *hwmon, const struct machine *machine)
{
	bool disagree = false;

	hwmon_sample(hwmon);
	for (int i = 0; i < machine->nr_cores; i++) {
		double ours_c = machine_number(CORE_DIR "/temp_mc", machine->cores[i].cpu) / 1e3;
		double theirs_c = hwmon_temp_c(&all[i].binding);

		if (isnan(all[i].apart_c) || fabs(ours_c - theirs_c) < all[i].apart_c) {
			all[i].ours_c = ours_c;
			all[i].theirs_c = theirs_c;
			all[i].apart_c = fabs(ours_c - theirs_c);
		}
		disagree |= all[i].apart_c > AGREEMENT_C;
	}
	return disagree;
}

static bool is_native(const struct machine_core *core)
{
	return !isnan(core->temp_c) &&
	       (!strcmp(core->sensor, "intel") || !strcmp(core->sensor, "amd"));
}

/* Within cpus_where(), the comparison of the core in question. */
#define COMPARED (all[core - machine->cores])

static void report_comparisons(struct exam *exam, const struct comparison *all)
{
	const struct machine *machine = &exam->machine;
	const struct comparison *worst = NULL;
	char *name;

	finding_for(exam, OK, cpus_where(machine, COMPARED.apart_c <= AGREEMENT_C),
		    "our temperature is within %d C of hwmon's.", AGREEMENT_C);
	finding_for(exam, NOTE, cpus_where(machine, !COMPARED.binding.count && is_native(core)),
		    "hwmon has nothing to confirm our temperature with; load coretemp or k10temp.");
	for (int i = 0; i < machine->nr_cores; i++) {
		if (all[i].apart_c > (worst ? worst->apart_c : AGREEMENT_C))
			worst = &all[i];
	}
	if (!worst || !worst->binding.count)
		return;
	name = hwmon_name(worst->binding.sensors[0]);
	finding_for(exam, PROBLEM, cpus_where(machine, COMPARED.apart_c > AGREEMENT_C),
		    "our temperature differs from hwmon's; at worst we read %.1f C where %s reads %.1f C.",
		    worst->ours_c, name, worst->theirs_c);
	remedy(exam, "try again under a steady load; if it stays so, " IN_CONFIG "hwmon");
	free(name);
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
	all = xcalloc(machine->nr_cores, sizeof(*all));
	for (int i = 0; i < machine->nr_cores; i++) {
		all[i].apart_c = NAN;
		/* A feed comes from hwmon already, or from somebody who knows better. */
		if (machine->cores[i].online && strcmp(machine->cores[i].sensor, "feed"))
			all[i].binding = hwmon_bind_core(&hwmon, machine, &machine->cores[i]);
	}
	for (int round = 1; compare(all, &hwmon, machine) && round < ROUNDS; round++)
		usleep(fmin(machine->interval_s, 1) * 1e6);
	report_comparisons(exam, all);
	for (int i = 0; i < machine->nr_cores; i++)
		free(all[i].binding.sensors);
	free(all);
	hwmon_close(&hwmon);
}
