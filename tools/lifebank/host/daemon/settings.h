/* SPDX-License-Identifier: GPL-2.0 */
/* The module's settings as a whole. These return 0, or -1 once they have reported. */
#ifndef LIFEBANK_DAEMON_SETTINGS_H
#define LIFEBANK_DAEMON_SETTINGS_H

#include <lifebank/settings.h>

/* The rating that it points to lasts until this thread reads the settings again. */
int settings_read(struct lb_settings *settings);

/* Write those that differ. After a failure the module has the settings that it had. */
int settings_apply(const struct lb_settings *wanted);

#endif
