// SPDX-License-Identifier: GPL-2.0
/* From a command's options to the lines of a configuration. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lib/output.h"
#include "lib/wear_options.h"

/* Takes over @section. Its heading is written before its first line, unless it is still open. */
static void enter(FILE *out, char **open, char *section)
{
	if (strcmp(*open, section))
		fprintf(out, "[%s]\n", section);
	free(*open);
	*open = section;
}

static void put_rating(FILE *out, const struct wear_options *options)
{
	const char *name = options->rating_name;
	struct rating builtin;
	char *path;

	for (size_t i = 0; rating_builtin(&builtin, i); i++) {
		if (!strcasecmp(builtin.table.name, name)) {
			fprintf(out, "rating = %s\n", builtin.table.name);
			return;
		}
	}
	path = realpath(name, NULL) ?: xstrdup(name);
	name = strpbrk(path, "#;'") ? "\"" : "";
	fprintf(out, "rating = %s%s%s\n", name, path, name);
	free(path);
}

static void put_changes(FILE *out, char **open, const struct lb_settings *settings,
			const struct lb_settings *usual, int mechanism)
{
	bool global = mechanism == LB_GLOBAL;

	for (size_t i = 0; i < (global ? LB_GLOBAL_SETTINGS : LB_MECHANISM_SETTINGS); i++) {
		const struct lb_setting *setting = global ? &lb_global_settings[i] :
							    &lb_mechanism_settings[i];
		s32 value = lb_setting_get(settings, mechanism, setting);

		if (value == lb_setting_get(usual, mechanism, setting))
			continue;
		if (!global)
			enter(out, open, xasprintf("mechanism %s", lb_mechanism_names[mechanism]));
		if (setting->words)
			fprintf(out, "%s = %s\n", setting->name, setting->words[value]);
		else
			fprintf(out, "%s = %d\n", setting->name, value);
	}
}

static void put_settings(FILE *out, char **open, const struct wear_options *options,
			 const struct lb_settings *settings)
{
	struct lb_settings usual;

	lb_settings_init(&usual);
	if (settings->rating) {
		put_rating(out, options);
		rating_apply(&options->rating, &usual);
	} else if (settings->model != usual.model) {
		fprintf(out, "model = %s\n", lb_model_names[settings->model]);
		lb_settings_load_model(&usual, settings->model);
	}
	/* The target is always worth a look, and a temperature that was chosen is no guess. */
	usual.target_life_days = 0;
	if (options->qual_temp_given && !settings->rating)
		usual.qual_temp_mc = -1;
	for (int mechanism = LB_GLOBAL; mechanism < LB_MECHANISMS; mechanism++)
		put_changes(out, open, settings, &usual, mechanism);
}

static bool is_overridden(const struct wear_options *options, const struct wear_rule *rule)
{
	for (const struct wear_rule *later = rule + 1; later < options->rules + options->rule_count;
	     later++) {
		if (later->key == rule->key && cpu_mask_equal(&later->cpus, &rule->cpus))
			return true;
	}
	return false;
}

static void put_cores(FILE *out, char **open, const struct wear_options *options)
{
	for (enum core_key key = CORE_QUAL_FREQ; key <= CORE_TEMP_OFFSET; key++) {
		long value = wear_core_value(options, key, NULL, NULL);

		if (!value)
			continue;
		enter(out, open, xstrdup("cpus all"));
		fprintf(out, "%s = %ld\n", core_keys[key], value);
	}
	for (int i = 0; i < options->rule_count; i++) {
		const struct wear_rule *rule = &options->rules[i];
		char *cpus = *rule->pattern ? printable(rule->pattern) : cpu_mask_text(&rule->cpus);

		if (*rule->pattern) {
			fprintf(out, "# In a [cpus LIST] section for the CPUs of '%s': %s = %ld\n",
				cpus, core_keys[rule->key], rule->value);
		} else if (!is_overridden(options, rule)) {
			enter(out, open, xasprintf("cpus %s", cpus));
			fprintf(out, "%s = %ld\n", core_keys[rule->key], rule->value);
		}
		free(cpus);
	}
}

char *wear_config_text(const struct wear_options *options, const struct lb_settings *settings)
{
	char *text = NULL, *open = xstrdup("");
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (out) {
		enter(out, &open, xstrdup("lifebank"));
		put_settings(out, &open, options, settings);
		put_cores(out, &open, options);
		fclose(out);
	}
	free(open);
	return text ?: xstrdup("");
}

void wear_print_config(const struct wear_options *options, const struct lb_settings *settings)
{
	char *text = wear_config_text(options, settings), *rest = text;

	puts("\nThe same settings in /etc/lifebank.conf:");
	while (rest && *rest) {
		char *line = printable(strsep(&rest, "\n"));

		printf("  %s\n", line);
		free(line);
	}
	free(text);
}
