// SPDX-License-Identifier: GPL-2.0
#include <fnmatch.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "command.h"
#include "lib/atomic_file.h"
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

static int add_rule(struct wear_options *options, const struct wear_rule *rule)
{
	if (options->rule_count == WEAR_MOST_RULES)
		return usage_error("more values for cores than the limit of %d", WEAR_MOST_RULES);
	options->rules[options->rule_count++] = *rule;
	return 0;
}

/* A value for all cores replaces those that came before it, a configuration's among them. */
static void set_for_all(struct wear_options *options, enum core_key key, long value)
{
	int kept = 0;

	for (int i = 0; i < options->rule_count; i++) {
		if (options->rules[i].key != key)
			options->rules[kept++] = options->rules[i];
	}
	options->rule_count = kept;
	if (key == CORE_QUAL_FREQ)
		options->qual_freq_khz = value;
	else if (key == CORE_QUAL_VOLTAGE)
		options->qual_voltage_uv = value;
	else
		options->temp_offset_mc = value;
}

/* @text is VALUE, or CORES=VALUE. */
static int qualify(struct wear_options *options, enum core_key key, const char *text)
{
	const char *equals = options->takes_rules ? strrchr(text, '=') : NULL;
	const char *number = equals ? equals + 1 : text;
	struct wear_rule rule = { .key = key };
	s32 value = 0;

	if (key == CORE_QUAL_FREQ ?
	    scaled("--qual-freq", number, LB_QUAL_FREQ_MIN_KHZ / 1e3, LB_QUAL_FREQ_MAX_KHZ / 1e3,
		   1e3, &value) :
	    scaled("--qual-voltage", number, LB_VOLTAGE_MIN_UV / 1e6, LB_VOLTAGE_MAX_UV / 1e6, 1e6,
		   &value))
		return EXIT_USAGE;
	if (!equals) {
		set_for_all(options, key, value);
		return 0;
	}
	if (equals == text || equals - text >= (int)sizeof(rule.pattern))
		return usage_error("'%s' needs 1 to %zu bytes before its =, as in 4-7=%s", text,
				   sizeof(rule.pattern) - 1, number);
	rule.value = value;
	memcpy(rule.pattern, text, equals - text);
	if (!cpu_mask_parse(&rule.cpus, rule.pattern))
		*rule.pattern = '\0';
	else
		rule.cpus = (struct cpu_mask){ 0 };
	return add_rule(options, &rule);
}

static int take_rating(struct wear_options *options, const char *name)
{
	if (rating_load(&options->rating, name))
		return EXIT_USAGE;
	snprintf(options->rating_name, sizeof(options->rating_name), "%s", name);
	rating_apply(&options->rating, &options->settings);
	options->qual_temp_given = true;
	return 0;
}

static int take_rules(struct wear_options *options, const struct config *config, bool everywhere)
{
	for (size_t i = 0; i < config->nr_rules; i++) {
		const struct core_rule *line = &config->rules[i];
		struct wear_rule rule = { line->key, strtol(line->value, NULL, 10), line->cpus, "" };

		if (line->key == CORE_SENSOR || line->everywhere != everywhere)
			continue;
		if (everywhere)
			set_for_all(options, rule.key, rule.value);
		else if (add_rule(options, &rule))
			return EXIT_USAGE;
	}
	return 0;
}

static int take_config(struct wear_options *options, const char *path)
{
	struct config config;
	int status;

	if (config_read(&config, path))
		return EXIT_USAGE;
	status = config.rating ? take_rating(options, config.rating) : 0;
	options->settings = config.settings;
	if (config.rating)
		options->settings.rating = &options->rating.table;
	options->qual_temp_given |= config.qual_temp_given;
	status = status ?: take_rules(options, &config, true);
	status = status ?: take_rules(options, &config, false);
	config_free(&config);
	return status;
}

static int take(struct wear_options *options, int option, const char *text)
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
		return qualify(options, CORE_QUAL_FREQ, text);
	case OPTION_QUAL_VOLTAGE:
		return qualify(options, CORE_QUAL_VOLTAGE, text);
	case OPTION_DESIGN_LIFE:
		return scaled("--design-life", text, 0.01, 100, year_days,
			      &settings->design_life_days);
	case OPTION_TARGET_LIFE:
		return scaled("--target-life", text, 0.01, 100, year_days,
			      &settings->target_life_days);
	case OPTION_SET:
		return assign(options, text);
	case OPTION_RATING:
		return take_rating(options, text);
	case OPTION_EXTRAPOLATE:
		return set(settings, "extrapolate", "1");
	case OPTION_CONFIG:
		return take_config(options, text);
	default:
		return EXIT_USAGE;
	}
}

static bool was_given(const struct wear_options *options, int option)
{
	for (int i = 0; i < options->given_count; i++) {
		if (options->given[i].option == option)
			return true;
	}
	return false;
}

/* A configuration, and then a rating, lie under the other options wherever they stand. */
static int take_again(struct wear_options *options, int under)
{
	int status = 0;

	for (int i = 0; under == OPTION_CONFIG && !status && i < options->given_count; i++) {
		if (options->given[i].option == OPTION_RATING)
			status = take_rating(options, options->given[i].text);
	}
	for (int i = 0; !status && i < options->given_count; i++) {
		int option = options->given[i].option;

		if (option == OPTION_RATING || option == OPTION_CONFIG ||
		    (under == OPTION_RATING &&
		     (option == OPTION_QUAL_FREQ || option == OPTION_QUAL_VOLTAGE)))
			continue;
		status = take(options, option, options->given[i].text);
	}
	return status;
}

int wear_option(struct wear_options *options, int option, const char *text)
{
	bool under = option == OPTION_CONFIG || option == OPTION_RATING;
	int status;

	if (options->given_count == WEAR_MOST_OPTIONS)
		return usage_error("more options than the limit of %d", WEAR_MOST_OPTIONS);
	if (option == OPTION_CONFIG && was_given(options, option))
		return usage_error("give one --config");
	if (option == OPTION_CONFIG)
		options->rule_count = 0;
	options->given[options->given_count].option = option;
	options->given[options->given_count++].text = text;
	status = take(options, option, text) ?: under ? take_again(options, option) : 0;
	if (!status && was_given(options, OPTION_RATING) && !options->settings.rating)
		return usage_error("a rating is the model, so give --rating or a model, not both");
	return status;
}

int wear_check_output(const struct wear_options *options, const char *option, const char *path)
{
	if (path && *options->rating_name && would_overwrite(path, options->rating_name))
		return usage_error("%s would overwrite the rating", option);
	for (int i = 0; path && i < options->given_count; i++) {
		if (options->given[i].option == OPTION_CONFIG &&
		    would_overwrite(path, options->given[i].text))
			return usage_error("%s would overwrite the configuration", option);
	}
	return 0;
}

bool wear_rule_fits(const struct wear_rule *rule, const char *name, const struct cpu_mask *cpus)
{
	if (*rule->pattern)
		return name && !fnmatch(rule->pattern, name, FNM_CASEFOLD);
	return cpus && cpu_mask_intersects(&rule->cpus, cpus);
}

long wear_core_value(const struct wear_options *options, enum core_key key, const char *name,
		     const struct cpu_mask *cpus)
{
	for (int i = options->rule_count - 1; i >= 0; i--) {
		if (options->rules[i].key == key && wear_rule_fits(&options->rules[i], name, cpus))
			return options->rules[i].value;
	}
	if (key == CORE_TEMP_OFFSET)
		return options->temp_offset_mc;
	return key == CORE_QUAL_FREQ ? options->qual_freq_khz : options->qual_voltage_uv;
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
