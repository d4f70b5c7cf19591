// SPDX-License-Identifier: GPL-2.0
/*
 * HWiNFO's sensor log. Names follow the display language, so go by what does
 * not: the unit in brackets, and the shape. Each measure of the cores is a run
 * of neighbouring columns that are numbered by core, and in each unit the one
 * that we want comes first: clock before effective clock, usage before
 * residency, temperature before distance to TjMAX.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "study/trace/layout.h"

/* With no more columns than this, and none of HWiNFO's own, the names must speak for themselves. */
#define FEW_COLUMNS	12
/* Added to the number of a core. */
#define EFFICIENT	CORE_KIND_STEP
#define LOW_POWER	(2 * CORE_KIND_STEP)

/* Parts of words. They only confirm or rule out: an unknown language still has its shape. */
static const char *const core_parts[] = {
	"core", "kern", "cœur", "coeur", "cleo", "дро", "核", "コア", "코어", "rdze", "ekirdek", NULL
};

static const char *const package_parts[] = {
	"pack", "paket", "gesamt", "ntera", "paquet", "pacote", "pacchetto", "pakiet",
	"целиком", "封装", "封裝", "パッケージ", "패키지", NULL
};

static const char *const total_parts[] = {
	"total", "gesamt", "бщ", "总", "總", "合計", "전체", "kowit", "toplam", NULL
};

static const char *const effective_parts[] = {
	"effe", "efec", "efet", "efek", "ффект", "有效", "実効", "유효", NULL
};

static const char *const cpu_parts[] = { "cpu", "ЦП", NULL };
static const char *const other_parts[] = { "gpu", "tjmax", "ГП", NULL };

/* The last of each are its bytes in Asian and Cyrillic code pages, as they look in cp1252. */
static const struct {
	const char *name;
	enum quantity quantity;
	enum unit unit;
} unit_names[] = {
	{ "℃", TRACE_TEMP, UNIT_CELSIUS }, { "°С", TRACE_TEMP, UNIT_CELSIUS },
	{ "¡æ", TRACE_TEMP, UNIT_CELSIUS }, { "¡É", TRACE_TEMP, UNIT_CELSIUS },
	{ "\xc2\x81Ž", TRACE_TEMP, UNIT_CELSIUS }, { "¢J", TRACE_TEMP, UNIT_CELSIUS },
	{ "°Ñ", TRACE_TEMP, UNIT_CELSIUS }, { "℉", TRACE_TEMP, UNIT_FAHRENHEIT },
	{ "MHz", TRACE_FREQ, UNIT_MHZ }, { "GHz", TRACE_FREQ, UNIT_GHZ },
	{ "МГц", TRACE_FREQ, UNIT_MHZ }, { "ÌÃö", TRACE_FREQ, UNIT_MHZ },
	{ "V", TRACE_VOLTAGE, UNIT_VOLT }, { "В", TRACE_VOLTAGE, UNIT_VOLT },
	{ "Â", TRACE_VOLTAGE, UNIT_VOLT }, { "%", TRACE_BUSY, UNIT_PERCENT },
};

/**
 * struct heading - a column's name, taken apart
 * @name: all of it
 * @words: the same, as words
 * @sensor: its quantity and unit, with rank 0 for a unit of no use
 * @core: the first number outside parentheses, or ANYWHERE
 * @thread: the number after T or Thread, or ANYWHERE
 */
struct heading {
	const char *name, *words;
	struct sensor sensor;
	int core, thread;
};

/* The labels from @first to before @end, which name @cores cores. */
struct run {
	int first, end, cores;
};

static bool has_part(const char *name, const char *const *parts)
{
	while (*parts && !strcasestr(name, *parts))
		parts++;
	return *parts;
}

static struct sensor sensor_of_unit(const char *name)
{
	const char *unit = strrchr(name, '['), *letter;
	size_t length = unit ? strcspn(++unit, "]") : 0;

	for (size_t i = 0; length && i < ARRAY_SIZE(unit_names); i++) {
		if (strlen(unit_names[i].name) == length &&
		    !strncasecmp(unit, unit_names[i].name, length))
			return chip_sensor(unit_names[i].quantity, unit_names[i].unit, 1);
	}
	if (!length)
		return (struct sensor){ 0 };
	/* Whatever became of the degree sign, the letter after it is still there. */
	for (letter = unit; *letter & 0x80 || *letter == '?';)
		letter++;
	if (letter != unit + length - 1 || !strchr("CcFf", *letter))
		return (struct sensor){ 0 };
	return chip_sensor(TRACE_TEMP, strchr("Cc", *letter) ? UNIT_CELSIUS : UNIT_FAHRENHEIT, 1);
}

/* Passes over T0, C0 and the like, which may come first in other languages. */
static int core_number(const char *name)
{
	int depth = 0;

	for (const char *at = name; *at; at++) {
		bool tagged = at > name && strchr("TCL", at[-1]) &&
			      (at == name + 1 || at[-2] == ' ');

		depth += (*at == '(') - (*at == ')');
		if (depth <= 0 && isdigit((unsigned char)*at) && !tagged)
			return strspn(at, "0123456789") <= 4 ? strtol(at, NULL, 10) : ANYWHERE;
	}
	return ANYWHERE;
}

static struct heading label_of(const struct column *column)
{
	struct heading label = {
		column->name, column->words, sensor_of_unit(column->name),
		core_number(column->name), number_after(column->words, "t thread"),
	};

	if (has_part(label.name, other_parts) || names_other_thing(label.words) ||
	    (label.sensor.quantity == TRACE_FREQ &&
	     (label.thread != ANYWHERE || has_part(label.name, effective_parts))) ||
	    (label.sensor.quantity == TRACE_BUSY &&
	     (number_after(label.words, "c") > 0 || words_have(label.words, "utility"))))
		label.sensor.rank = 0;
	if (words_have(label.words, "ccd") && words_have(label.words, "tdie")) {
		label.sensor.die = number_after(label.words, "ccd");
		label.core = ANYWHERE;
	}
	if (label.core != ANYWHERE && words_have(label.words, "lp"))
		label.core += LOW_POWER;
	else if (label.core != ANYWHERE && (strcasestr(label.name, " E-") ||
					    !strncasecmp(label.name, "E-", 2)))
		label.core += EFFICIENT;
	return label;
}

/* A run ends where a core and thread come again. */
static struct run run_at(const struct heading *labels, int count, int first)
{
	struct run run = { first, first, 0 };

	for (; run.end < count && run.cores <= TRACE_MAX_CORES; run.end++) {
		const struct heading *next = &labels[run.end];
		bool known = false;

		if (!next->sensor.rank || next->core == ANYWHERE ||
		    next->sensor.unit != labels[first].sensor.unit ||
		    has_part(next->name, core_parts) != has_part(labels[first].name, core_parts))
			break;
		for (int i = first; i < run.end; i++) {
			if (labels[i].core == next->core && labels[i].thread == next->thread)
				return run;
			known |= labels[i].core == next->core;
		}
		run.cores += !known;
	}
	return run;
}

/* Returns how many. A name for "core" shows a run of cores; so does a twin in another unit. */
static int find_runs(const struct heading *labels, int count, struct run *runs)
{
	__scoped struct run *all = xcalloc(count + 1, sizeof(*all));
	int found = 0, kept = 0;

	for (int i = 0; i < count; i++) {
		all[found] = run_at(labels, count, i);
		if (all[found].cores)
			i = all[found++].end - 1;
	}
	for (int i = 0; i < found; i++) {
		const struct heading *first = &labels[all[i].first];
		bool cores = has_part(first->name, core_parts) &&
			     !strcasestr(first->name, "vcore") &&
			     (all[i].cores > 1 || !(first->core % EFFICIENT));

		for (int k = 0; k < found && all[i].cores > 1 && !(first->core % EFFICIENT); k++)
			cores |= all[k].cores == all[i].cores &&
				 labels[all[k].first].core == first->core &&
				 labels[all[k].first].sensor.quantity != first->sensor.quantity;
		if (cores)
			runs[kept++] = all[i];
	}
	return kept;
}

/* Cores that are fused off can leave holes in one run, so runs of one size pair up in order. */
static void adopt_run(const struct heading *labels, struct sensor *sensors, const struct run *run,
		      const struct run *lead, int package)
{
	for (int i = run->first, twin = lead->first; i < run->end; i++) {
		const struct heading *model = &labels[i];

		if (run->cores == lead->cores) {
			int core = labels[twin].core;

			while (i > run->first && labels[i].core != labels[i - 1].core &&
			       twin < lead->end - 1 && labels[twin].core == core)
				twin++;
			model = &labels[twin];
		}
		sensors[i] = labels[i].sensor;
		sensors[i].package = package;
		sensors[i].core = model->core;
		sensors[i].kind = model->core >= EFFICIENT ? "E-core" :
				  strcasestr(model->name, "P-") ? "P-core" : "core";
	}
}

/*
 * A later run of the same name is the next package's, if every quantity has one: some
 * translations give one name to two measures.
 */
static void adopt_runs(const struct heading *labels, struct sensor *sensors, const struct run *runs,
		       int count)
{
	const char *name[TRACE_QUANTITIES] = { 0 };
	__scoped int *package = xcalloc(count + 1, sizeof(*package));
	int packages[TRACE_QUANTITIES] = { 0 }, fewest = count;

	for (int i = 0; i < count; i++) {
		const struct heading *first = &labels[runs[i].first];
		enum quantity quantity = first->sensor.quantity;

		name[quantity] = name[quantity] ?: first->name;
		package[i] = strncmp(first->name, name[quantity], strcspn(name[quantity], "(") + 1) ?
			     count : packages[quantity]++;
	}
	for (int quantity = 0; quantity < TRACE_QUANTITIES; quantity++) {
		if (packages[quantity] && packages[quantity] < fewest)
			fewest = packages[quantity];
	}
	for (int i = 0; i < count; i++) {
		if (package[i] < fewest)
			adopt_run(labels, sensors, &runs[i], runs, package[i]);
	}
}

static int chip_rank(const struct heading *label)
{
	const char *name = label->name;

	switch (label->sensor.quantity) {
	case TRACE_TEMP:
		if (words_have(label->words, "tdie tctl"))
			return 5 + words_have(label->words, "tdie");
		if (has_part(name, cpu_parts))
			return has_part(name, package_parts) ? 4 : 1;
		if (strcasestr(name, "vcore"))
			return 0;
		return has_part(name, core_parts) ? 2 + words_have(label->words, "max") : 0;
	case TRACE_FREQ:
		return has_part(name, core_parts);
	case TRACE_VOLTAGE:
		return words_have(label->words, "vcore vids") ||
		       (has_part(name, cpu_parts) && has_part(name, core_parts));
	default:
		return has_part(name, cpu_parts) && has_part(name, total_parts) ? 2 :
		       has_part(name, core_parts);
	}
}

/* Ryzen's dies have equally many cores, numbered one die after the other. */
static void place_cores_on_dies(struct input *input, struct sensor *sensors, const struct run *lead)
{
	int dies = 0, first_die = 0, count = input->table->columns;

	for (int i = count - 1; i >= 0; i--) {
		if (sensors[i].rank && sensors[i].core != ANYWHERE &&
		    (sensors[i].quantity == TRACE_TEMP || sensors[i].package > 0))
			dies = -count;
		if (sensors[i].rank && sensors[i].die != ANYWHERE) {
			first_die = sensors[i].die;
			dies++;
		}
	}
	for (int i = 0; i < count; i++) {
		if (dies <= 0 || lead->cores % dies)
			sensors[i].rank *= sensors[i].die == ANYWHERE;
		else if (sensors[i].rank && sensors[i].core != ANYWHERE)
			sensors[i].die = first_die + sensors[i].core * dies / lead->cores;
	}
	if (dies > 1 && !(lead->cores % dies))
		note(&input->text->notes, "the cores were taken to fill the %d dies in order", dies);
}

static struct heading *read_labels(const struct table *table)
{
	struct heading *labels = xcalloc(table->columns + 1, sizeof(*labels));

	for (int i = 0; i < table->columns; i++)
		labels[i] = label_of(&table->column[i]);
	return labels;
}

int hwinfo_matches(struct input *input)
{
	const struct table *table = input->table;
	__scoped struct heading *labels = NULL;
	__scoped struct run *runs = NULL;
	int with_unit = 0;
	bool matches;

	for (int i = 0; i < table->columns; i++)
		with_unit += table->column[i].name[strlen(table->column[i].name) - 1] == ']';
	if (input->timeline.day_column < 0 || !with_unit ||
	    with_unit < (table->columns - 2) * 3 / 4)
		return 0;

	labels = read_labels(table);
	runs = xcalloc(table->columns + 1, sizeof(*runs));
	matches = table->columns > FEW_COLUMNS || find_runs(labels, table->columns, runs);
	for (int i = 0; i < table->columns; i++)
		matches |= words_have(labels[i].words, "tctl vids") ||
			   strstr(labels[i].name, "(avg)");
	return matches;
}

int hwinfo_describe(struct input *input, struct sensor *sensors)
{
	int columns = input->table->columns, count;
	__scoped struct heading *labels = read_labels(input->table);
	__scoped struct run *runs = xcalloc(columns + 1, sizeof(*runs));
	bool seen[TRACE_QUANTITIES][8] = { 0 };

	for (int i = 0; i < columns; i++) {
		int rank = labels[i].sensor.rank && labels[i].core == ANYWHERE ?
			   chip_rank(&labels[i]) : 0;

		/* Several devices report the package, and the processor's own comes first. */
		if (!rank ||
		    (labels[i].sensor.die == ANYWHERE && seen[labels[i].sensor.quantity][rank]))
			continue;
		seen[labels[i].sensor.quantity][rank] |= labels[i].sensor.die == ANYWHERE;
		sensors[i] = labels[i].sensor;
		sensors[i].rank = rank;
	}
	count = find_runs(labels, columns, runs);
	adopt_runs(labels, sensors, runs, count);
	if (count)
		place_cores_on_dies(input, sensors, runs);

	/* Sensors that turn up while HWiNFO runs are added at the end of its rows. */
	input->table->may_widen = true;
	return 0;
}
