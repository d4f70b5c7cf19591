// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "lib/setting.h"
#include "lib/util.h"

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

bool setting_exists(const char *name)
{
	int mechanism;

	return find_setting(name, &mechanism);
}

static char *not_a_word(const struct lb_setting *setting, const char *text)
{
	char *list = xstrdup(setting->words[0]), *longer;

	for (const char *const *word = setting->words + 1; *word; word++) {
		longer = xasprintf("%s%s%s", list, word[1] ? ", " : " or ", *word);
		free(list);
		list = longer;
	}
	longer = xasprintf("must be %s, not '%s'", list, text);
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
		return xstrdup("is not a setting");

	if (setting->words) {
		while (setting->words[value] && strcmp(setting->words[value], text))
			value++;
		if (!setting->words[value])
			return not_a_word(setting, text);
	} else {
		value = strtoll(text, &end, 10);
		if (end == text || *end)
			return xasprintf("must be a whole number, not '%s'", text);
	}
	if (lb_setting_set(settings, mechanism, setting, value))
		return xasprintf("must be from %d to %d, not %s", setting->min, setting->max, text);
	return NULL;
}
