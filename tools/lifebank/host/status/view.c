// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/status/view.h"
#include "host/summary.h"
#include "lib/life_text.h"
#include "lib/output.h"
#include "lib/util.h"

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
	fprintf(out, "Policy %s, enforced %s; %s %s, %s budget\n", machine->policy,
		strcmp(machine->enforce, "all") ? "under the lifebank governor" :
						  "under any governor",
		*machine->rating ? "rating" : "model",
		*machine->rating ? machine->rating : machine->model, machine->budget);
	fprintf(out, "Qualified for %s at %g C; to last %s (income %.3g)",
		life_text(machine->design_life_s).text, machine->qual_temp_c,
		life_text(machine->target_life_s).text, machine->income);
	if (!isnan(machine->max_temp_c))
		fprintf(out, "; never above %g C", machine->max_temp_c);
	fputc('\n', out);
}

static void view_boost(FILE *out, const struct machine *machine, const struct summary *summary)
{
	fprintf(out, "Boost %s; on for %d of %d cores",
		strcmp(machine->boost, "bank") ? "left as it is" : "paid from the bank",
		summary->boost_on, summary->with_boost);
	if (!isnan(summary->mean_boost_s))
		fprintf(out, "; %s in it per core", human_time(summary->mean_boost_s));
	fputc('\n', out);
}

void view_machine(FILE *out, const struct machine *machine)
{
	struct summary summary = machine_summary(machine);
	const char *before = ": ";

	if (summary.with_boost)
		view_boost(out, machine, &summary);
	fprintf(out, "%d core%s", summary.nr_cores, summary.nr_cores == 1 ? "" : "s");
	for (int i = 0; i < MACHINE_STATES; i++) {
		if (!summary.in_state[i])
			continue;
		fprintf(out, "%s%d %s", before, summary.in_state[i], machine_states[i]);
		before = ", ";
	}
	if (summary.poorest)
		fprintf(out, "; poorest %s", balance_cell(summary.poorest).text);
	if (!isnan(summary.hottest_c))
		fprintf(out, "; hottest %.0f C", summary.hottest_c);
	fputc('\n', out);
}

void view_drop_unused(struct machine *machine)
{
	int kept = 0;

	for (int i = 0; i < machine->nr_cores; i++) {
		if (!machine_core_unused(&machine->cores[i]))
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

enum { TEMP, FREQ, CAP, RATE, AGE, BALANCE, LIFE, BOOST, COLUMNS };

/* The columns between the CPUs and the state. A negative width aligns to the left. */
static const struct {
	const char *heading;
	int width;
} columns[COLUMNS] = {
	[TEMP] = { "temp", 7 },
	[FREQ] = { "MHz", 5 },
	[CAP] = { "cap", 5 },
	[RATE] = { "rate", 6 },
	[AGE] = { " age", -12 },
	[BALANCE] = { "balance", -19 },
	[LIFE] = { "proj. life", -11 },
	[BOOST] = { "boost", -16 },
};

static struct cell boost_cell(const struct machine_core *core)
{
	struct cell cell;

	snprintf(cell.text, sizeof(cell.text), "%-3s %s",
		 core->boosting ? "now" : core->boost_on ? "on" : "off",
		 isnan(core->boost_s) ? "" : human_time(core->boost_s));
	return machine_core_has_boost(core) ? cell : none;
}

static void fill_row(struct cell *row, const struct machine *machine,
		     const struct machine_core *core)
{
	double life_s = machine_projected_life_s(machine, core);

	row[TEMP] = number_cell(core->temp_c, 1, " C");
	row[FREQ] = number_cell(core->freq_mhz, 0, "");
	row[CAP] = number_cell(core->cap_mhz, 0, "");
	row[RATE] = rate_cell(core);
	snprintf(row[AGE].text, sizeof(row->text), " %.40s",
		 time_cell(core->age_s, core->coarse, "").text);
	row[BALANCE] = balance_cell(core);
	snprintf(row[LIFE].text, sizeof(row->text), "%.40s",
		 isnan(life_s) ? none.text : life_text(life_s).text);
	row[BOOST] = boost_cell(core);
}

/* A bit for each column to leave out, so that the others fit in @room. */
static unsigned int hidden_columns(const struct machine *machine, int room)
{
	static const int least_needed[] = { BOOST, LIFE, AGE, FREQ, RATE, CAP, TEMP, BALANCE };
	unsigned int hidden = 0;
	int needed = 0;

	for (int i = 0; i < COLUMNS; i++)
		needed += 1 + abs(columns[i].width);
	for (int i = 0; i < COLUMNS; i++) {
		int column = least_needed[i];

		if (needed <= room && (column != BOOST || machine_summary(machine).with_boost))
			break;
		hidden |= 1 << column;
		needed -= 1 + abs(columns[column].width);
	}
	return hidden;
}

void view_cores(FILE *out, const struct machine *machine, int page_width)
{
	int width = names_width(machine), longest_state = strlen(" overspending");
	unsigned int hidden = hidden_columns(machine, page_width - width - longest_state);
	const struct machine_core *core;

	fprintf(out, "%-*s", width, "CPUs");
	for (int i = 0; i < COLUMNS; i++) {
		if (!(hidden >> i & 1))
			fprintf(out, " %*s", columns[i].width, columns[i].heading);
	}
	fputs(" state\n", out);
	for_each_core(core, machine) {
		char *cpus = cpu_mask_text(&core->cpus), *state = printable(core->state);
		struct cell row[COLUMNS];

		fill_row(row, machine, core);
		fprintf(out, "%-*s", width, cpus);
		for (int i = 0; i < COLUMNS; i++) {
			if (!(hidden >> i & 1))
				fprintf(out, " %*s", columns[i].width, row[i].text);
		}
		fprintf(out, " %s\n", state);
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
	note(notes, cpus_where(machine, machine_core_unused(core)), "offline since the module loaded");
	if (machine->nr_cores && machine->cores->coarse)
		json_array_append_new(notes, json_string("Only root sees temperature, rate and times finer than an hour."));
	json_array_append_new(notes, json_string("Ages are a model's estimate: vendors do not publish their wear constants."));
	return notes;
}
