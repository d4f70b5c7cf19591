// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/daemon/settings.h"
#include "host/machine.h"
#include "lib/output.h"
#include "lib/rating.h"
#include "lib/setting.h"

#define NR_FILES (LB_GLOBAL_SETTINGS + LB_MECHANISMS * LB_MECHANISM_SETTINGS)

struct setting_file {
	int mechanism;
	const struct lb_setting *setting;
	char name[64];
};

/* The global settings come first, and so the model before the constants that it loads. */
static struct setting_file nth_file(size_t n)
{
	struct setting_file file = { .mechanism = LB_GLOBAL };

	if (n < LB_GLOBAL_SETTINGS) {
		file.setting = &lb_global_settings[n];
		snprintf(file.name, sizeof(file.name), "%s", file.setting->name);
		return file;
	}
	file.mechanism = (n - LB_GLOBAL_SETTINGS) / LB_MECHANISM_SETTINGS;
	file.setting = &lb_mechanism_settings[(n - LB_GLOBAL_SETTINGS) % LB_MECHANISM_SETTINGS];
	snprintf(file.name, sizeof(file.name), "mechanisms/%s/%s",
		 lb_mechanism_names[file.mechanism], file.setting->name);
	return file;
}

/* After the model, which drops it. */
static int read_rating(struct lb_settings *settings)
{
	static _Thread_local struct lb_rating table;
	char text[LB_RATING_TEXT + 1];

	if (machine_read(text, sizeof(text), SETTINGS_DIR "/rating") || !strcmp(text, "none"))
		return 0;
	if (lb_rating_parse(&table, text))
		return report("the module does not match this command: its rating cannot be read");
	settings->rating = &table;
	return 0;
}

static int write_rating(const char *wanted)
{
	char text[LB_RATING_TEXT + 1];
	int err = machine_read(text, sizeof(text), SETTINGS_DIR "/rating");

	if (!strcmp(err == -ENOENT ? "none" : text, wanted))
		return 0;
	err = machine_write(wanted, SETTINGS_DIR "/rating");
	return err ? report("cannot set rating: %s", strerror(-err)) : 0;
}

int settings_read(struct lb_settings *settings)
{
	lb_settings_init(settings);
	for (size_t n = 0; n < NR_FILES; n++) {
		struct setting_file file = nth_file(n);
		char text[MACHINE_WORD], *cause;
		int err = machine_read(text, sizeof(text), SETTINGS_DIR "/%s", file.name);

		/* An older module lacks a newer setting, which matters only if it is to change. */
		if (err == -ENOENT)
			continue;
		if (err)
			return report("cannot read %s: %s", file.name, strerror(-err));
		cause = setting_parse(settings, file.name, text);
		if (cause)
			err = report("the module does not match this command: %s %s", file.name,
				     cause);
		free(cause);
		if (err)
			return err;
	}
	return read_rating(settings);
}

static int write_file(const struct setting_file *file, const struct lb_settings *settings)
{
	s32 value = lb_setting_get(settings, file->mechanism, file->setting);
	const char *const *words = file->setting->words;
	char number[16];
	int err;

	snprintf(number, sizeof(number), "%d", value);
	err = machine_write(words ? words[value] : number, SETTINGS_DIR "/%s", file->name);
	return err ? report("cannot set %s: %s", file->name, strerror(-err)) : 0;
}

/*
 * Move one setting to @goal or, with @partly, as far towards it as the others
 * allow: two lives that must stay within a ratio can only leapfrog.
 */
static bool step(struct lb_settings *now, const struct setting_file *file, s64 goal, bool partly)
{
	s64 from = lb_setting_get(now, file->mechanism, file->setting);

	for (; goal != from; goal = from + (goal - from) / 2) {
		struct lb_settings next = *now;

		if (!lb_setting_set(&next, file->mechanism, file->setting, goal) &&
		    !lb_settings_conflict(&next)) {
			*now = next;
			return true;
		}
		if (!partly || file->setting->words)
			break;
	}
	return false;
}

/*
 * The module takes one setting at a time and refuses any that contradicts the
 * rest, so find an order that works, on a copy. Without @write, only try.
 */
static int walk(struct lb_settings *now, const struct lb_settings *wanted, bool write)
{
	for (int stuck = 0; memcmp(now, wanted, offsetof(struct lb_settings, rating)); stuck++) {
		if (stuck > 2)
			return report("cannot reach these settings from the module's, one at a time: reload the module");
		for (size_t n = 0; n < NR_FILES; n++) {
			struct setting_file file = nth_file(n);
			s32 goal = lb_setting_get(wanted, file.mechanism, file.setting);

			if (!step(now, &file, goal, stuck > 1))
				continue;
			stuck = 0;
			if (write && write_file(&file, now))
				return -1;
		}
	}
	return 0;
}

int settings_apply(const struct lb_settings *wanted)
{
	char *old_rating, *new_rating;
	struct lb_settings before, now;
	int err;

	if (settings_read(&before))
		return -1;
	now = before;
	if (walk(&now, wanted, false))
		return -1;
	old_rating = rating_sysfs_text(before.rating);
	new_rating = rating_sysfs_text(wanted->rating);
	now = before;
	err = walk(&now, wanted, true) ?: write_rating(new_rating);
	if (err && !settings_read(&now) && !walk(&now, &before, true))
		write_rating(old_rating);
	free(old_rating);
	free(new_rating);
	return err;
}
