/* SPDX-License-Identifier: GPL-2.0 */
/* What the English name of a column says that it measures. */
#ifndef LIFEBANK_LOGS_NAMES_H
#define LIFEBANK_LOGS_NAMES_H

#include "study/logs/columns.h"

/* The sensor that @words name; its rank is 0 if that is nothing of a processor's. */
struct sensor old_sensor_named(const char *words);

/* The number that follows the first of @choices in @words, or ANYWHERE. */
int old_number_after(const char *words, const char *choices);

/* Whether @words name another device, or a limit and not a reading. */
bool old_names_other_thing(const char *words);

#endif
