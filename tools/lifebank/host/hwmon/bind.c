// SPDX-License-Identifier: GPL-2.0
/* Which sensor is a core's. Another kind of chip is one more row of families[]. */
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/hwmon/hwmon.h"
#include "lib/util.h"

enum placement {
	BY_LABEL,	/* a chip has a sensor "Package id N" */
	BY_ORDER,	/* packages have equally many chips, in the order of their devices */
	SHARED,		/* one piece of silicon */
};

/**
 * struct family - chips that measure a processor
 * @drivers: a pattern for their names
 * @placement: how to tell whose they are
 * @per_core: they have a sensor "Core N" for the core with that id
 * @labels: patterns for the other sensors; the first that matches any is used
 */
static const struct family {
	const char *drivers;
	enum placement placement;
	bool per_core;
	const char *labels[4];
} families[] = {
	{ "coretemp", BY_LABEL, true, { "Package id *" } },
	/* Nothing maps a core to its CCD. Where Tctl has an offset, Tdie is there without it. */
	{ "@(k10temp|zenpower)", BY_ORDER, false, { "Tccd*", "Tdie", "Tctl", "temp1" } },
	{ "apm_xgene", BY_ORDER, false, { "SoC Temperature" } },
	{ "@(cpu|bigcore|littlecore)*[-_]thermal", SHARED, false, { "*" } },
	{ "soc[-_]thermal", SHARED, false, { "*" } },
};

static bool matches(const char *pattern, const char *text)
{
	return !fnmatch(pattern, text, FNM_EXTMATCH);
}

static void add(struct hwmon_binding *binding, struct hwmon_sensor *sensor)
{
	binding->sensors = xreallocarray(binding->sensors, binding->count + 1, sizeof(void *));
	binding->sensors[binding->count++] = sensor;
}

/* Narrow @binding to the sensors that match @label, unless none does. */
static bool narrow(struct hwmon_binding *binding, const char *label)
{
	int kept = 0;

	for (int i = 0; i < binding->count; i++) {
		if (matches(label, binding->sensors[i]->label))
			binding->sensors[kept++] = binding->sensors[i];
	}
	binding->count = kept ?: binding->count;
	return kept;
}

/* The number of packages online with an id under @id. Arm's ids are far from 0, 1, 2. */
static int packages_before(const struct machine *machine, long id)
{
	long last = -1;

	for (int count = 0; ; count++) {
		const struct machine_core *core;
		long next = id;

		for_each_core(core, machine) {
			if (core->package_id > last && core->package_id < next)
				next = core->package_id;
		}
		if (next == id)
			return count;
		last = next;
	}
}

static bool starts_chip(const struct hwmon_binding *all, int i)
{
	return !i || all->sensors[i]->source != all->sensors[i - 1]->source;
}

static void place_by_order(struct hwmon_binding *mine, const struct hwmon_binding *all,
			   const struct machine *machine, const struct machine_core *core)
{
	int packages = packages_before(machine, S32_MAX), chips = 0, chip = -1;
	int rank = packages_before(machine, core->package_id);

	for (int i = 0; i < all->count; i++)
		chips += starts_chip(all, i);
	/* With a chip missing there is no telling whose it was, and blind is better than wrong. */
	if (!chips || !packages || chips % packages)
		return;
	for (int i = 0; i < all->count; i++) {
		chip += starts_chip(all, i);
		if (chip * packages / chips == rank)
			add(mine, all->sensors[i]);
	}
}

static void place_by_label(struct hwmon_binding *mine, const struct hwmon_binding *all,
			   const struct machine_core *core)
{
	const void *chip = NULL;
	char label[32];

	snprintf(label, sizeof(label), "Package id %d", core->package_id);
	for (int i = 0; i < all->count; i++) {
		if (!strcmp(all->sensors[i]->label, label))
			chip = all->sensors[i]->source;
	}
	for (int i = 0; i < all->count; i++) {
		if (all->sensors[i]->source == chip)
			add(mine, all->sensors[i]);
	}
}

static struct hwmon_binding place(const struct hwmon *hwmon, const struct family *family,
				  const struct machine *machine, const struct machine_core *core)
{
	struct hwmon_binding all = {}, mine = {};

	for (int i = 0; i < hwmon->count; i++) {
		if (matches(family->drivers, hwmon->sensors[i].driver))
			add(&all, &hwmon->sensors[i]);
	}
	if (family->placement == SHARED)
		return all;
	if (family->placement == BY_LABEL)
		place_by_label(&mine, &all, core);
	/* Intel's processors have had a package sensor only since Sandy Bridge. */
	if (!mine.count)
		place_by_order(&mine, &all, machine, core);
	free(all.sensors);
	return mine;
}

static bool choose(struct hwmon_binding *binding, const struct family *family, int core_id)
{
	char label[32];

	snprintf(label, sizeof(label), "Core %d", core_id);
	if (family->per_core && narrow(binding, label))
		return true;
	for (size_t i = 0; i < ARRAY_SIZE(family->labels) && family->labels[i]; i++) {
		if (narrow(binding, family->labels[i]))
			return true;
	}
	return false;
}

struct hwmon_binding hwmon_bind_core(const struct hwmon *hwmon, const struct machine *machine,
				     const struct machine_core *core)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		struct hwmon_binding binding = place(hwmon, &families[i], machine, core);

		if (choose(&binding, &families[i], core->core_id))
			return binding;
		free(binding.sensors);
	}
	return (struct hwmon_binding){};
}

struct hwmon_binding hwmon_bind_name(const struct hwmon *hwmon, const char *name)
{
	char *text = xstrdup(name), *label = text;
	char *device = strsep(&label, "/"), *chip = strsep(&device, "@");
	struct hwmon_binding binding = {};

	for (int i = 0; label && i < hwmon->count; i++) {
		struct hwmon_sensor *sensor = &hwmon->sensors[i];

		if ((!fnmatch(chip, sensor->chip, 0) || !fnmatch(chip, sensor->driver, 0)) &&
		    (!device || !fnmatch(device, sensor->device, 0)) &&
		    !fnmatch(label, sensor->label, 0))
			add(&binding, sensor);
	}
	free(text);
	return binding;
}

char *hwmon_name(const struct hwmon_sensor *sensor)
{
	return xasprintf("%s%s%s/%s", sensor->driver, *sensor->device ? "@" : "", sensor->device,
			 sensor->label);
}
