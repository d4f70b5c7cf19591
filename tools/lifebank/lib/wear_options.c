// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "command.h"
#include "lib/setting.h"
#include "lib/util.h"
#include "lib/wear_options.h"

void wear_options_init(struct wear_options *options)
{
	*options = (struct wear_options){ 0 };
	lb_settings_init(&options->settings);
}

static int set(struct lb_settings *settings, const char *name, const char *text)
{
	char *reason = setting_parse(settings, name, text);
	int status = reason ? usage_error("%s %s", name, reason) : 0;

	free(reason);
	return status;
}

static int assign(struct wear_options *options, const char *text)
{
	const char *equals = strchr(text, '=');
	char *name;
	int status;

	if (!equals)
		return usage_error("--set takes NAME=VALUE, not '%s'", text);
	name = xasprintf("%.*s", (int)(equals - text), text);
	if (setting_exists(name))
		status = set(&options->settings, name, equals + 1);
	else
		status = usage_error("there is no setting '%s'", name);
	options->qual_temp_given |= !strcmp(name, "qual_temp_mc");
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

	switch (option) {
	case OPTION_MODEL:
		return set(settings, "model", text);
	case OPTION_QUAL_TEMP:
		options->qual_temp_given = true;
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
	case OPTION_SET:
		return assign(options, text);
	default:
		return EXIT_USAGE;
	}
}

void wear_default_qual_temp(struct wear_options *options, double temp_c)
{
	if (temp_c && !options->qual_temp_given)
		options->settings.qual_temp_mc = lround(temp_c * 1e3);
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
