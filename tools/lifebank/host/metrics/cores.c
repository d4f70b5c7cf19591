// SPDX-License-Identifier: GPL-2.0
/* The series of each core. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/metrics/metrics.h"
#include "host/metrics/series.h"
#include "lib/util.h"

/* All that the file says of a core in numbers. NAN leaves a series out. */
struct figures {
	double balance_s, debt_s, age_s, counted_s, blind_s, projected_life_s;
	double temp_c, cap_hz, qual_freq_hz, enforced, boosting, boost_s;
	double mechanism_age_s[LB_MECHANISMS];
};

#define FIGURE(field) offsetof(struct figures, field)

static const struct {
	const char *name;
	size_t offset;
	const char *help;
} core_gauges[] = {
	{ "core_balance_seconds", FIGURE(balance_s), "Life in hand; negative when overdrawn." },
	{ "core_debt_seconds", FIGURE(debt_s), "Overdraft being repaid over the remaining life." },
	{ "core_age_seconds", FIGURE(age_s), "Life used, by the wear model's estimate." },
	{ "core_counted_seconds", FIGURE(counted_s), "Time online with a believable temperature." },
	{ "core_blind_seconds", FIGURE(blind_s), "Time online without a believable temperature." },
	{ "core_projected_life_seconds", FIGURE(projected_life_s),
	  "Whole life at the mean rate of wear so far." },
	{ "core_temperature_celsius", FIGURE(temp_c), "Temperature; absent while blind." },
	{ "core_cap_hertz", FIGURE(cap_hz), "Highest frequency that the policy allows." },
	{ "core_qualification_frequency_hertz", FIGURE(qual_freq_hz),
	  "Frequency of the qualification point." },
	{ "core_enforced", FIGURE(enforced), "1 where caps apply to the core." },
	{ "core_boosting", FIGURE(boosting), "1 while boost is on and the cap is above base." },
	{ "core_boost_seconds", FIGURE(boost_s), "Busy time above base since the module loaded." },
};

static const char *const limiters[] = { "none", "lifebank", "other", "hardware", NULL };

static struct figures figures_of(const struct machine *machine, const struct machine_core *core)
{
	bool has_boost = machine_core_has_boost(core);
	struct figures figures = {
		.balance_s = core->balance_s,
		.debt_s = core->debt_s,
		.age_s = core->age_s,
		.counted_s = core->counted_s,
		.blind_s = core->blind_s,
		.projected_life_s = trunc(machine_projected_life_s(machine, core)),
		.temp_c = core->temp_c,
		.cap_hz = round(core->cap_mhz * HZ_PER_MHZ),
		.qual_freq_hz = round(core->qual_freq_mhz * HZ_PER_MHZ),
		.enforced = core->enforced,
		.boosting = has_boost ? core->boosting : NAN,
		.boost_s = has_boost ? core->boost_s : NAN,
	};

	for (int i = 0; i < LB_MECHANISMS; i++) {
		bool used = machine->mechanism_weight[i] > 0 || core->mechanism_age_s[i] > 0;

		figures.mechanism_age_s[i] = used ? trunc(core->mechanism_age_s[i]) : NAN;
	}
	return figures;
}

struct number_text {
	char text[12];
};

/* An empty label is no label to Prometheus. */
static struct number_text number_text(int number)
{
	struct number_text out = {};

	if (number >= 0)
		snprintf(out.text, sizeof(out.text), "%d", number);
	return out;
}

#define id_text(number) (number_text(number).text)

static void print_identities(FILE *out, const struct machine *machine)
{
	const struct machine_core *core;

	print_family(out, "core_info", "A physical core, named by its lowest CPU, and its sensor.");
	for_each_core(core, machine) {
		char *cpus = cpu_mask_text(&core->cpus);

		print_series(out, "core_info",
			     LABELS("cpu", id_text(core->cpu), "cpus", cpus,
				    "package", id_text(core->package_id),
				    "core", id_text(core->core_id), "sensor", core->sensor), 1);
		free(cpus);
	}
}

static void print_figures(FILE *out, const struct machine *machine, const struct figures *figures)
{
	for (size_t g = 0; g < ARRAY_SIZE(core_gauges); g++) {
		print_family(out, core_gauges[g].name, core_gauges[g].help);
		for (int i = 0; i < machine->nr_cores; i++)
			print_series(out, core_gauges[g].name,
				     LABELS("cpu", id_text(machine->cores[i].cpu)),
				     *(const double *)((const void *)&figures[i] +
						       core_gauges[g].offset));
	}
	print_family(out, "core_mechanism_age_seconds", "Age by one wear mechanism's own clock.");
	for (int i = 0; i < machine->nr_cores; i++)
		for (int m = 0; m < LB_MECHANISMS; m++)
			print_series(out, "core_mechanism_age_seconds",
				     LABELS("cpu", id_text(machine->cores[i].cpu),
					    "mechanism", lb_mechanism_names[m]),
				     figures[i].mechanism_age_s[m]);
}

/* A series for each of @words, so that none comes and goes: 1 for @now, else 0. */
static void print_choice(FILE *out, const char *name, int cpu, const char *label,
			 const char *const *words, const char *now)
{
	for (; *words; words++)
		print_series(out, name, LABELS("cpu", id_text(cpu), label, *words),
			     !strcmp(*words, now));
}

void metrics_print_cores(FILE *out, const struct machine *machine)
{
	struct figures *figures = xcalloc(machine->nr_cores, sizeof(*figures));
	const struct machine_core *core;

	for_each_core(core, machine)
		figures[core - machine->cores] = figures_of(machine, core);
	print_identities(out, machine);
	print_figures(out, machine, figures);
	free(figures);

	print_family(out, "core_state", "1 for the state that the core is in.");
	for_each_core(core, machine)
		print_choice(out, "core_state", core->cpu, "state", machine_states, core->state);
	print_family(out, "core_limited", "1 for what holds the core's frequency down.");
	for_each_core(core, machine)
		print_choice(out, "core_limited", core->cpu, "by", limiters, core->limited_by);
}
