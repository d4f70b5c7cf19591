// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/status/view.h"
#include "lib/life_text.h"
#include "lib/output.h"
#include "lib/util.h"

#define ROW "%-*s %7s %5s %5s %7s  %-11s  %-19s  %-11s  %s\n"

struct cell {
	char text[48];
};

static const struct cell none = { "-" };

static struct cell number_cell(double value, int decimals, const char *unit)
{
	struct cell cell;

	snprintf(cell.text, sizeof(cell.text), "%.*f%s", decimals, value, unit);
	return isnan(value) ? none : cell;
}

static struct cell rate_cell(const struct machine_core *core)
{
	/* A blind core reads 0, which would pass for no wear. */
	if (isnan(core->temp_c))
		return none;
	return number_cell(core->rate, core->rate < 10 ? 3 : core->rate < 1000 ? 1 : 0, "");
}

static struct cell time_cell(double seconds, bool coarse, const char *after)
{
	struct cell cell;

	snprintf(cell.text, sizeof(cell.text), "%s%s",
		 coarse && !seconds ? "under 1 h" : human_time(seconds), after);
	return isnan(seconds) ? none : cell;
}

static struct cell balance_cell(const struct machine_core *core)
{
	bool owed = core->balance_s < 0 || (core->coarse && !strcmp(core->state, "in_debt"));

	return time_cell(fabs(core->balance_s), core->coarse, owed ? " owed" : " in hand");
}

void view_settings(FILE *out, const struct machine *machine)
{
	fprintf(out, "Policy %s, enforced %s; model %s, %s budget\n", machine->policy,
		strcmp(machine->enforce, "all") ? "under the lifebank governor" :
						  "under any governor",
		machine->model, machine->budget);
	fprintf(out, "Qualified for %s at %g C; to last %s (income %.3g)",
		life_text(machine->design_life_s).text, machine->qual_temp_c,
		life_text(machine->target_life_s).text, machine->income);
	if (!isnan(machine->max_temp_c))
		fprintf(out, "; never above %g C", machine->max_temp_c);
	fputc('\n', out);
}

static bool is_unused(const struct machine_core *core)
{
	return !core->online && !core->counted_s && !core->blind_s;
}

void view_drop_unused(struct machine *machine)
{
	int kept = 0;

	for (int i = 0; i < machine->nr_cores; i++) {
		if (!is_unused(&machine->cores[i]))
			machine->cores[kept++] = machine->cores[i];
	}
	machine->nr_cores = kept;
}

static int names_width(const struct machine *machine)
{
	const struct machine_core *core;
	size_t width = strlen("CPUs");

	for_each_core(core, machine) {
		char *cpus = cpu_mask_text(&core->cpus);

		if (strlen(cpus) > width)
			width = strlen(cpus);
		free(cpus);
	}
	return width;
}

void view_cores(FILE *out, const struct machine *machine)
{
	int width = names_width(machine);
	const struct machine_core *core;

	fprintf(out, ROW, width, "CPUs", "temp", "MHz", "cap", "rate", "age", "balance",
		"proj. life", "state");
	for_each_core(core, machine) {
		char *cpus = cpu_mask_text(&core->cpus), *state = printable(core->state);
		double life_s = machine_projected_life_s(machine, core);

		fprintf(out, ROW, width, cpus, number_cell(core->temp_c, 1, " C").text,
			number_cell(core->freq_mhz, 0, "").text,
			number_cell(core->cap_mhz, 0, "").text, rate_cell(core).text,
			time_cell(core->age_s, core->coarse, "").text, balance_cell(core).text,
			isnan(life_s) ? none.text : life_text(life_s).text, state);
		free(cpus);
		free(state);
	}
}

/* Takes over @cpus. With none there is nothing to say. */
static void note(json_t *notes, char *cpus, const char *text)
{
	if (cpus)
		json_array_append_new(notes,
				      json_sprintf("%s %s: %s.", cpu_noun(cpus), cpus, text));
	free(cpus);
}

#define note_where(field, word, text) \
	note(notes, cpus_where(machine, core->online && !strcmp(core->field, word)), text)

static void note_limits(json_t *notes, const struct machine *machine)
{
	if (strcmp(machine->policy, "monitor"))
		note(notes, cpus_where(machine, core->online && !core->enforced),
		     "counted but never capped; see 'lifebank doctor'");
	note_where(state, "cap_ignored", "the hardware runs above the cap; wear is charged as run");
	note_where(state, "overspending", "even the lowest frequency wears faster than income");
	note_where(limited_by, "other",
		   "the limit is not ours; a user, a daemon or the platform set a lower one");
	note_where(limited_by, "hardware",
		   "the limit is not ours; firmware or the hardware holds the frequency down");
}

static void note_blind_time(json_t *notes, const struct machine *machine)
{
	double longest_s = 0;
	char *text;

	for (int i = 0; i < machine->nr_cores; i++)
		longest_s = fmax(longest_s, machine->cores[i].blind_s);
	text = xasprintf("blind for up to %s in all, which neither earned nor spent",
			 human_time(longest_s));
	note(notes, cpus_where(machine, core->blind_s >= 1), text);
	free(text);
}

static void note_sources(json_t *notes, const struct machine *machine)
{
	note_where(state, "blind", "no believable temperature; see 'lifebank doctor'");
	note_blind_time(notes, machine);
	note_where(voltage_source, "measured", "voltage is measured");
	note_where(voltage_source, "estimated", "voltage is estimated from frequency");
	note_where(sensor, "intel",
		   "the intel sensor has run only against recorded register values; 'lifebank doctor' checks it");
	note_where(sensor, "amd",
		   "the amd sensor has run only against recorded register values; 'lifebank doctor' checks it");
}

json_t *view_notes(const struct machine *machine)
{
	json_t *notes = json_array();

	note_limits(notes, machine);
	note_sources(notes, machine);
	note(notes, cpus_where(machine, is_unused(core)), "offline since the module loaded");
	if (machine->nr_cores && machine->cores->coarse)
		json_array_append_new(notes, json_string("Only root sees temperature, rate and times finer than an hour."));
	json_array_append_new(notes, json_string("Ages are a model's estimate: vendors do not publish their wear constants."));
	return notes;
}
