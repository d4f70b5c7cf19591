// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "command.h"
#include "lib/util.h"
#include "lib/wear_options.h"

void wear_options_init(struct wear_options *options)
{
	*options = (struct wear_options){ 0 };
	lb_settings_init(&options->settings);
}

static const struct lb_setting *find_in(const struct lb_setting *table, size_t count,
					const char *name)
{
	for (size_t i = 0; i < count; i++)
		if (!strcmp(table[i].name, name))
			return &table[i];
	return NULL;
}

static const struct lb_setting *find_setting(const char *name, int *mechanism)
{
	static const char folder[] = "mechanisms/";

	if (!strncmp(name, folder, strlen(folder)))
		name += strlen(folder);
	for (*mechanism = 0; *mechanism < LB_MECHANISMS; ++*mechanism) {
		size_t length = strlen(lb_mechanism_names[*mechanism]);

		if (!strncmp(name, lb_mechanism_names[*mechanism], length) && name[length] == '/')
			return find_in(lb_mechanism_settings, LB_MECHANISM_SETTINGS,
				       name + length + 1);
	}
	*mechanism = LB_GLOBAL;
	return find_in(lb_global_settings, LB_GLOBAL_SETTINGS, name);
}

static char *not_a_word(const struct lb_setting *setting, const char *text)
{
	char *list = xstrdup(setting->words[0]), *longer;

	for (const char *const *word = setting->words + 1; *word; word++) {
		longer = xasprintf("%s%s%s", list, word[1] ? ", " : " or ", *word);
		free(list);
		list = longer;
	}
	longer = xasprintf("%s must be %s, not '%s'", setting->name, list, text);
	free(list);
	return longer;
}

char *setting_parse(struct lb_settings *settings, const char *name, const char *text)
{
	const struct lb_setting *setting;
	long long value = 0;
	int mechanism;
	char *end;

	setting = find_setting(name, &mechanism);
	if (!setting)
		return xasprintf("there is no setting '%s'", name);

	if (setting->words) {
		while (setting->words[value] && strcmp(setting->words[value], text))
			value++;
		if (!setting->words[value])
			return not_a_word(setting, text);
	} else {
		value = strtoll(text, &end, 10);
		if (end == text || *end)
			return xasprintf("%s must be a whole number, not '%s'", name, text);
	}
	if (lb_setting_set(settings, mechanism, setting, value))
		return xasprintf("%s must be from %d to %d, not %s", name, setting->min,
				 setting->max, text);
	return NULL;
}

static int set(struct lb_settings *settings, const char *name, const char *text)
{
	char *reason = setting_parse(settings, name, text);
	int status = reason ? usage_error("%s", reason) : 0;

	free(reason);
	return status;
}

static int assign(struct lb_settings *settings, const char *text)
{
	const char *equals = strchr(text, '=');
	char *name;
	int status;

	if (!equals)
		return usage_error("--set takes NAME=VALUE, not '%s'", text);
	name = xasprintf("%.*s", (int)(equals - text), text);
	status = set(settings, name, equals + 1);
	free(name);
	return status;
}

/* Store a number in the user's unit as an integer of which @scale make one. */
static int scaled(const char *option, const char *text, double min, double max, double scale,
		  s32 *field)
{
	double value;
	int status = option_number(option, text, min, max, &value);

	if (!status)
		*field = lrint(value * scale);
	return status;
}

int wear_option(struct wear_options *options, int option, const char *text)
{
	const double year_days = SECONDS_PER_YEAR / SECONDS_PER_DAY;
	struct lb_settings *settings = &options->settings;

	if (option < OPTION_MODEL || option > OPTION_SET)
		return EXIT_USAGE;
	options->given |= 1U << (option - OPTION_MODEL);

	switch (option) {
	case OPTION_MODEL:
		return set(settings, "model", text);
	case OPTION_QUAL_TEMP:
		return scaled("--qual-temp", text, 0, LB_TEMP_MAX_MC / 1e3, 1e3,
			      &settings->qual_temp_mc);
	case OPTION_QUAL_FREQ:
		return scaled("--qual-freq", text, LB_QUAL_FREQ_MIN_KHZ / 1e3,
			      LB_QUAL_FREQ_MAX_KHZ / 1e3, 1e3, (s32 *)&options->qual_freq_khz);
	case OPTION_QUAL_VOLTAGE:
		return scaled("--qual-voltage", text, LB_VOLTAGE_MIN_UV / 1e6,
			      LB_VOLTAGE_MAX_UV / 1e6, 1e6, (s32 *)&options->qual_voltage_uv);
	case OPTION_DESIGN_LIFE:
		return scaled("--design-life", text, 0.01, 100, year_days,
			      &settings->design_life_days);
	case OPTION_TARGET_LIFE:
		return scaled("--target-life", text, 0.01, 100, year_days,
			      &settings->target_life_days);
	default:
		return assign(settings, text);
	}
}

struct lb_config *wear_config(const struct lb_settings *settings)
{
	const char *conflict = lb_settings_conflict(settings);
	struct lb_config *config;

	if (conflict) {
		usage_error("%s", conflict);
		return NULL;
	}
	config = xcalloc(1, sizeof(*config));
	lb_config_build(config, settings);
	return config;
}
