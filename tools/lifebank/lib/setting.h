/* SPDX-License-Identifier: GPL-2.0 */
/* A setting from text, for the command line, the configuration and sysfs alike. */
#ifndef LIFEBANK_SETTING_H
#define LIFEBANK_SETTING_H

#include <lifebank/settings.h>

bool setting_exists(const char *name);

/*
 * Set "policy", "em/weight" and so on from @text, as sysfs would. Returns NULL,
 * or why not, as a phrase to follow the name. Free it.
 */
char *setting_parse(struct lb_settings *settings, const char *name, const char *text);

#endif
