// SPDX-License-Identifier: GPL-2.0
/* Checks that each core has a temperature, and that it is the processor's. */
#include <stdlib.h>
#include <string.h>

#include "host/doctor/doctor.h"
#include "host/hwmon/hwmon.h"
#include "lib/util.h"

/**
 * struct review - what user space makes of the sensors
 * @exam: the doctor's
 * @hwmon: open and surveyed
 * @bindings: for each core, what the rules choose
 * @isolated: the nohz_full CPUs
 * @sensor: the value of the file "sensor" whose cores are being checked
 */
struct review {
	struct exam *exam;
	struct hwmon hwmon;
	struct hwmon_binding *bindings;
	struct cpu_mask isolated;
	const char *sensor;
};

static bool is_blind(const struct machine_core *core)
{
	return !strcmp(core->state, "blind");
}

static const struct hwmon_binding *binding_of(const struct review *review,
					      const struct machine_core *core)
{
	return &review->bindings[core - review->exam->machine.cores];
}

/* The CPUs of each `core` that has the sensor in question, and of which @condition holds. */
#define cpus_on(review, condition) cpus_where(&(review)->exam->machine, core->online && \
	!strcmp(core->sensor, (review)->sensor) && (condition))

/* Whether the daemon would feed the core, from a sensor that the module cannot read. */
static bool can_be_fed(const struct review *review, const struct machine_core *core)
{
	const struct hwmon_binding *binding = binding_of(review, core);

	return hwmon_temp_mc(binding) != LB_NO_TEMP &&
	       (binding->sensors[0]->driver || !sensor_is_zone(core->sensor));
}

static void offer_sensors(struct review *review, const char *cpus)
{
	struct hwmon_binding offers = hwmon_candidates(&review->hwmon);

	for (int i = 0; i < offers.count; i++) {
		const struct hwmon_sensor *sensor = offers.sensors[i];
		bool unscaled = sensor->driver && !strcmp(sensor->driver, "k10temp") &&
				!sensor->probe.rule;
		char *name = hwmon_name(sensor);

		remedy(review->exam, "for one that reads %.1f C%s, " SET("sensor = %s", "cpus %s"),
		       sensor->probe.temp_mc / 1e3,
		       unscaled ? " on a scale of its own (see temp_offset_mc)" : "", name, cpus);
		free(name);
	}
	if (!offers.count)
		remedy(review->exam, "load the driver of this machine's sensor, which sensors-detect finds");
	free(offers.sensors);
}

/* Report @cpus, which it frees, as blind, and offer what this machine has. */
static void report_blind(struct review *review, char *cpus, const char *cause)
{
	if (!cpus)
		return;
	finding_for(review->exam, PROBLEM, xstrdup(cpus),
		    "%s, so nothing is earned or spent. Choose a sensor on the processor.",
		    cause);
	offer_sensors(review, cpus);
	free(cpus);
}

/* Whether the configuration keeps the daemon from feeding what the rules choose. */
static bool is_overruled(const struct review *review, const struct machine_core *core)
{
	const struct core_rule *rule = config_rule(&review->exam->config.module, core, CORE_SENSOR);

	return rule && strcmp(rule->value, "auto") && strcmp(rule->value, "hwmon");
}

/* Report @cpus, which it frees. With the daemon running, somebody has chosen their sensor. */
static void report_better(struct review *review, char *cpus, enum verdict if_chosen,
			  const char *cause)
{
	bool chosen = review->exam->daemon_running > 0;
	const struct machine_core *core;

	if (!cpus)
		return;
	for_each_core(core, &review->exam->machine)
		chosen |= !strcmp(core->sensor, review->sensor) && is_overruled(review, core);
	finding_for(review->exam, chosen ? if_chosen : PROBLEM, xstrdup(cpus),
		    "%s, but the daemon can feed a sensor that is the processor's.", cause);
	if (chosen)
		remedy(review->exam, SET("sensor = hwmon", "cpus %s"), cpus);
	else
		remedy(review->exam, "systemctl enable --now lifebank");
	free(cpus);
}

/* No CPU of such a package need be awake to read it, even while it works. */
static bool lacks_a_reader(const struct review *review, const struct machine_core *core)
{
	const struct machine_core *other;

	if (strcmp(core->sensor, "intel") || machine_number(SETTINGS_DIR "/read_isolated") == 1)
		return false;
	for_each_core(other, &review->exam->machine) {
		if (other->package_id == core->package_id && is_blind(other) &&
		    cpu_mask_intersects(&other->cpus, &review->isolated))
			return true;
	}
	return false;
}

static bool has_better(const struct review *review, const struct machine_core *core)
{
	return binding_of(review, core)->fit > LB_FIT_UNKNOWN && can_be_fed(review, core);
}

static void check_blind(struct review *review)
{
	char *cause;

	if (finding_for(review->exam, PROBLEM,
			cpus_on(review, is_blind(core) && lacks_a_reader(review, core)),
			"blind, since nohz_full CPUs are not disturbed, and no other CPU of their package is awake to read its temperature.")) {
		remedy(review->exam, "at the cost of one interrupt a second in that package, "
		       SET("read_isolated = 1", "lifebank"));
		return;
	}
	if (!strcmp(review->sensor, "none"))
		cause = xstrdup("no sensor is chosen");
	else if (!strcmp(review->sensor, "feed"))
		cause = xstrdup("blind, since no temperature is fed");
	else
		cause = xasprintf("blind while %s fails or reads outside -50 to 150 C",
				  review->sensor);
	report_better(review, cpus_on(review, is_blind(core) && has_better(review, core)), PROBLEM,
		      cause);
	report_blind(review, cpus_on(review, is_blind(core) && !has_better(review, core)), cause);
	free(cause);
}

/* The zone in question, if it is one that the rules would choose for @core. */
static bool rules_chose(const struct review *review, const struct machine_core *core)
{
	const struct hwmon_binding *binding = binding_of(review, core);
	bool chose = false;

	for (int i = 0; i < binding->count; i++) {
		char *name = hwmon_name(binding->sensors[i]);

		chose |= !strcmp(name, review->sensor);
		free(name);
	}
	return chose;
}

static bool may_be_the_board(const struct review *review)
{
	struct hwmon_binding zone = hwmon_bind_name(&review->hwmon, review->sensor);
	bool unknown = zone.count && lb_probe_is_unknown(&zone.sensors[0]->probe);

	free(zone.sensors);
	return unknown;
}

static void check_source(struct review *review, const struct machine_core *first)
{
	bool doubtful = may_be_the_board(review);
	char *text = xasprintf("%s may measure the board", review->sensor);

	if (doubtful)
		report_better(review, cpus_on(review, !is_blind(core) && has_better(review, core)),
			      NOTE, text);
	free(text);

	text = rules_chose(review, first) ? hwmon_describe(binding_of(review, first)) :
					    xstrdup(review->sensor);
	finding_for(review->exam, OK,
		    cpus_on(review, !is_blind(core) && !(doubtful && has_better(review, core))),
		    "the temperature comes from %s.", text);
	free(text);
	check_blind(review);
}

void check_sensors(struct exam *exam)
{
	const struct machine *machine = &exam->machine;
	struct review review = { .exam = exam };

	if (!exam->loaded)
		return;
	machine_read_mask(&review.isolated, CPU_DIR "/nohz_full");
	hwmon_open(&review.hwmon);
	hwmon_survey(&review.hwmon, machine);
	review.bindings = xcalloc(machine->nr_cores, sizeof(*review.bindings));
	for (int i = 0; i < machine->nr_cores; i++) {
		if (machine->cores[i].online)
			review.bindings[i] = hwmon_bind_core(&review.hwmon, i, LB_FIT_CORE);
	}

	for (int i = 0; i < machine->nr_cores; i++) {
		int first = 0;

		review.sensor = machine->cores[i].sensor;
		while (strcmp(machine->cores[first].sensor, review.sensor))
			first++;
		if (first == i)
			check_source(&review, &machine->cores[i]);
	}
	if (review.hwmon.mistake)
		finding(exam, NOTE, "%s. That file's labels and compute lines do not apply.",
			review.hwmon.mistake);

	for (int i = 0; i < machine->nr_cores; i++)
		free(review.bindings[i].sensors);
	free(review.bindings);
	hwmon_close(&review.hwmon);
}
