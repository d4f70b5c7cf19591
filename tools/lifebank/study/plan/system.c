// SPDX-License-Identifier: GPL-2.0
/* Reads a system from its INI file: [system], each [component NAME], and then the groups. */
#include <libgen.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/ini.h"
#include "lib/output.h"
#include "lib/util.h"
#include "study/plan/groups.h"
#include "study/plan/recording.h"
#include "study/plan/system.h"

#define SYSTEM		"system"
#define COMPONENT	"component "
#define MAX_W		1e6
#define FULL_SPEED	"full"

#define KEY(field, ...)	{ #field, offsetof(struct component, field), __VA_ARGS__ }

/* Keys that [system] may give for all components, and each for itself. */
static const struct {
	const char *name;
	size_t offset;
	double fallback, min, max;
} shared_keys[] = {
	KEY(max_wait_percent, 100, 0, 100),
	KEY(tau_s, 0.001, 1e-7, 1e4),
	KEY(design_life_years, 10, 0.01, 1000),
	KEY(qual_temp_c, 90, 0, 150),
	KEY(qual_cycles_per_hour, 1, 1e-3, 1e9),
	KEY(em_weight, 1, 0, 1000),
	KEY(em_ev, 0.7, 0, 2),
	KEY(em_exponent, 2, 0.1, 10),
	KEY(tddb_weight, 1, 0, 1000),
	KEY(tddb_ev, 0.75, 0, 2),
	KEY(tddb_gamma, 10, 0, 100),
	KEY(cycling_weight, 1, 0, 1000),
	KEY(cycling_exponent, 6, 0.1, 12),
};

/* Without @defaults, an absent key gets its fallback. */
static void read_shared(struct ini *ini, const char *section, struct component *c,
			const struct component *defaults)
{
	for (size_t i = 0; i < ARRAY_SIZE(shared_keys); i++) {
		size_t offset = shared_keys[i].offset;
		double *value = (double *)((char *)c + offset);

		*value = defaults ? *(const double *)((const char *)defaults + offset) :
				    shared_keys[i].fallback;
		ini_number(ini, section, shared_keys[i].name, shared_keys[i].min,
			   shared_keys[i].max, value);
	}
}

static void read_required(struct ini *ini, const char *section, const char *key, double min,
			  double max, double *value)
{
	if (!ini_number(ini, section, key, min, max, value))
		ini_require(ini, section, key);
}

struct state_key {
	char text[SYSTEM_NAME_SIZE + 16];
};

static struct state_key state_key(const char *state, const char *field)
{
	struct state_key key;

	snprintf(key.text, sizeof(key.text), "%.*s.%s", SYSTEM_NAME_SIZE, state, field);
	return key;
}

/* "STATE.FIELD", which lasts to the end of the full expression. */
#define DOTTED(state, field) (state_key(state, field).text)

static void read_sleep_state(struct ini *ini, const struct ini_entry *first, const char *name,
			     struct component *c)
{
	struct sleep_state *state = &c->states[c->nr_states];
	const char *section = first->section;

	if (c->nr_states == SYSTEM_MAX_STATES) {
		ini_entry_error(ini, first, "the limit is %d sleep states", SYSTEM_MAX_STATES);
		return;
	}
	c->nr_states++;
	snprintf(state->name, sizeof(state->name), "%s", name);
	read_required(ini, section, DOTTED(name, "power_w"), 0, MAX_W, &state->power_w);
	ini_number(ini, section, DOTTED(name, "enter_s"), 0, 1e5, &state->enter_s);
	ini_number(ini, section, DOTTED(name, "wake_s"), 0, 1e5, &state->wake_s);
	ini_number(ini, section, DOTTED(name, "energy_j"), 0, 1e9, &state->energy_j);
}

static void read_speed(struct ini *ini, const struct ini_entry *first, const char *name,
		       struct component *c)
{
	struct active_state *state = &c->speeds[c->nr_speeds];
	const struct active_state *full = c->speeds;
	const char *section = first->section;

	if (c->nr_speeds == SYSTEM_MAX_SPEEDS) {
		ini_entry_error(ini, first, "the limit is %d lower speeds", SYSTEM_MAX_SPEEDS - 1);
		return;
	}
	if (!strcmp(name, full->name))
		ini_entry_error(ini, first, "'%s' is the speed of plain active_w", name);
	c->nr_speeds++;
	*state = *full;
	snprintf(state->name, sizeof(state->name), "%s", name);
	read_required(ini, section, DOTTED(name, "speed"), 0.01, 1, &state->speed);
	ini_number(ini, section, DOTTED(name, "voltage"), 0.1, 1, &state->voltage);
	read_required(ini, section, DOTTED(name, "active_w"), full->active_w / 1000, full->active_w,
		      &state->active_w);
	state->idle_w = fmin(full->idle_w, state->active_w);
	ini_number(ini, section, DOTTED(name, "idle_w"), 0, state->active_w, &state->idle_w);
}

static bool has_state(const struct component *c, const char *name)
{
	bool found = false;

	for (int i = 0; i < c->nr_states; i++)
		found |= !strcmp(c->states[i].name, name);
	for (int i = 1; i < c->nr_speeds; i++)
		found |= !strcmp(c->speeds[i].name, name);
	return found;
}

/* A key with a dot in it belongs to the state named before the dot. */
static void read_states(struct ini *ini, const char *section, struct component *c)
{
	for (size_t i = 0; i < ini->count && !ini->failed; i++) {
		const struct ini_entry *entry = &ini->entry[i];
		size_t length = strcspn(entry->key, ".");
		char name[SYSTEM_NAME_SIZE] = "";

		if (!entry->key[length] || strcmp(entry->section, section))
			continue;
		if (!length || length >= SYSTEM_NAME_SIZE) {
			ini_entry_error(ini, entry, "a state's name takes 1 to %d bytes",
					SYSTEM_NAME_SIZE - 1);
			return;
		}
		memcpy(name, entry->key, length);
		if (has_state(c, name))
			continue;
		if (ini_find(ini, section, DOTTED(name, "speed")) ||
		    ini_find(ini, section, DOTTED(name, "active_w")))
			read_speed(ini, entry, name, c);
		else
			read_sleep_state(ini, entry, name, c);
	}
}

/* An idle period only cools, whatever the speed. */
static void check_sleep_powers(struct ini *ini, const char *section, const struct component *c)
{
	for (const struct sleep_state *s = c->states; s < c->states + c->nr_states; s++) {
		for (int i = 0; i < c->nr_speeds && !ini->failed; i++) {
			if (s->power_w > c->speeds[i].idle_w)
				ini_error(ini, section, DOTTED(s->name, "power_w"),
					  "is above the idle power, %g W at speed '%s'",
					  c->speeds[i].idle_w, c->speeds[i].name);
		}
	}
}

static void read_law(struct ini *ini, const char *section, struct component *c)
{
	const char *name = ini_text(ini, section, "idle_distribution") ?: "exponential";
	const struct idle_law *law = idle_law_find(name);
	double mean_s = 0, shape = 0;

	if (!law) {
		ini_error(ini, section, "idle_distribution", "'%s' is not " IDLE_LAW_NAMES, name);
		return;
	}
	read_required(ini, section, "idle_s", IDLE_MIN_S, IDLE_MAX_S, &mean_s);
	if (law->max_shape)
		read_required(ini, section, "idle_shape", law->min_shape, law->max_shape, &shape);
	else if (ini_find(ini, section, "idle_shape"))
		ini_error(ini, section, "idle_shape", "%s takes none", law->name);
	if (!ini->failed)
		idle_from_law(&c->idle, law, mean_s, shape);
}

static void read_recording(struct ini *ini, const char *section, const char *key,
			   const char *folder, struct component *c)
{
	static const char *const rivals[] = { "load_trace", "idle_distribution", "idle_s" };
	const char *name = ini_text(ini, section, key);
	bool is_load = !strcmp(key, "load_trace");
	double idle_percent = 5;
	char *path;

	for (size_t i = is_load; i < ARRAY_SIZE(rivals); i++) {
		if (ini_find(ini, section, rivals[i]))
			ini_error(ini, section, rivals[i], "cannot be given with %s", key);
	}
	if (is_load)
		ini_number(ini, section, "idle_load_percent", 0, 100, &idle_percent);
	if (!folder || !*name)
		ini_error(ini, section, key, "names no file that can be read");
	if (!folder || ini->failed)
		return;
	path = *name == '/' ? xstrdup(name) : xasprintf("%s/%s", folder, name);
	if (is_load ? recording_of_load(path, idle_percent / 100, &c->idle, &c->busy_s) :
		      recording_of_periods(path, &c->idle, &c->busy_s))
		ini_error(ini, section, key, "the trace cannot be used");
	free(path);
}

static void read_workload(struct ini *ini, const char *section, const char *folder,
			  struct component *c)
{
	c->busy_s = NAN;
	if (ini_find(ini, section, "idle_trace"))
		read_recording(ini, section, "idle_trace", folder, c);
	else if (ini_find(ini, section, "load_trace"))
		read_recording(ini, section, "load_trace", folder, c);
	else
		read_law(ini, section, c);
	if (!ini_number(ini, section, "busy_s", 1e-9, IDLE_MAX_S, &c->busy_s) && !ini->failed &&
	    isnan(c->busy_s))
		ini_require(ini, section, "busy_s");
}

static double read_count(struct ini *ini, const char *section, const char *key, long least)
{
	long count = least;

	ini_integer(ini, section, key, least, SYSTEM_MAX_COPIES, &count);
	return count;
}

/* A mistake of the whole section is reported at its @first entry. */
static void read_component(struct ini *ini, const struct ini_entry *first, const char *folder,
			   struct component *c)
{
	struct active_state *full = &c->speeds[c->nr_speeds++];
	const char *section = first->section;

	*full = (struct active_state){ .name = FULL_SPEED, .speed = 1, .voltage = 1 };
	read_required(ini, section, "active_w", 1e-12, MAX_W, &full->active_w);
	full->idle_w = full->active_w;
	ini_number(ini, section, "idle_w", 0, MAX_W, &full->idle_w);
	if (!ini->failed && full->idle_w > full->active_w)
		ini_error(ini, section, "idle_w", "is above active_w");
	read_states(ini, section, c);
	check_sleep_powers(ini, section, c);
	if (ini->failed)
		return;
	read_workload(ini, section, folder, c);
	c->parallel = read_count(ini, section, "parallel", 1);
	c->spares_asleep = read_count(ini, section, "spares_asleep", 0);
	c->spares_off = read_count(ini, section, "spares_off", 0);
	if (c->spares_asleep && !c->nr_states)
		ini_error(ini, section, "spares_asleep", "the component has no sleep state");
	if (c->em_weight + c->tddb_weight < 1e-6)
		ini_error(ini, section, first->key,
			  "[%s] needs an em_weight or a tddb_weight above 0", section);
}

static void read_components(struct system *system, struct ini *ini, const char *folder,
			    const struct component *defaults)
{
	for (size_t i = 0; i < ini->count && !ini->failed; i++) {
		const struct ini_entry *entry = &ini->entry[i];
		struct component *c = &system->components[system->nr_components];
		const char *name;

		if (strncmp(entry->section, COMPONENT, strlen(COMPONENT)))
			continue;
		name = entry->section + strlen(COMPONENT);
		if (system_find(system, name))
			continue;
		if (system->nr_components == SYSTEM_MAX_COMPONENTS ||
		    strlen(name) >= SYSTEM_NAME_SIZE) {
			ini_error(ini, entry->section, entry->key,
				  "the limits are %d components, and %d bytes in a name",
				  SYSTEM_MAX_COMPONENTS, SYSTEM_NAME_SIZE - 1);
			return;
		}
		system->nr_components++;
		snprintf(c->name, sizeof(c->name), "%s", name);
		read_shared(ini, entry->section, c, defaults);
		read_component(ini, entry, folder, c);
		if (!ini->failed && c->qual_temp_c < system->ambient_c + 1)
			ini_error(ini, entry->section, entry->key,
				  "[%s] needs a qual_temp_c at least 1 K above ambient_c",
				  entry->section);
	}
}

int system_read(struct system *system, struct ini *ini, const char *folder)
{
	struct component *defaults = xcalloc(1, sizeof(*defaults));
	int error;

	*system = (struct system){
		.life_years = 10,
		.ambient_c = 25,
		.components = xcalloc(SYSTEM_MAX_COMPONENTS, sizeof(*system->components)),
	};
	read_shared(ini, SYSTEM, defaults, NULL);
	system->temp_c = defaults->qual_temp_c;
	ini_number(ini, SYSTEM, "life_years", 0, SYSTEM_MAX_YEARS, &system->life_years);
	ini_number(ini, SYSTEM, "ambient_c", SYSTEM_MIN_C, SYSTEM_MAX_C, &system->ambient_c);
	ini_number(ini, SYSTEM, "temp_c", system->ambient_c, SYSTEM_MAX_C, &system->temp_c);
	read_components(system, ini, folder, defaults);
	free(defaults);
	groups_read(system, ini);

	error = ini->failed ? -1 : ini_finish(ini);
	if (!error && !system->nr_components)
		error = report("%s: there is no [component NAME] section", ini->name);
	if (error)
		system_free(system);
	return error;
}

int system_load(struct system *system, const char *path)
{
	struct ini *ini = ini_open(path);
	char *copy;
	int error;

	if (!ini)
		return -1;
	copy = xstrdup(path);
	error = system_read(system, ini, dirname(copy));
	free(copy);
	ini_close(ini);
	return error;
}

struct component *system_find(const struct system *system, const char *name)
{
	for (int i = 0; i < system->nr_components; i++) {
		if (!strcasecmp(system->components[i].name, name))
			return &system->components[i];
	}
	return NULL;
}

void system_free(struct system *system)
{
	free(system->components);
	*system = (struct system){};
}
