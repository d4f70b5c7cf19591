/* SPDX-License-Identifier: GPL-2.0 */
/* Which cores a table has, and which columns each one reads. For columns.c. */
#ifndef LIFEBANK_LOGS_PLACES_H
#define LIFEBANK_LOGS_PLACES_H

#include "study/logs/columns.h"

/* Enough for the threads of a core. */
#define MAX_SOURCES 8

/* The columns behind a core's readings. */
struct sources {
	int count[LOG_QUANTITIES];
	int column[LOG_QUANTITIES][MAX_SOURCES];
};

/*
 * Add the cores to @log, and return their sources, to free. The sensors that no
 * core reads lose their rank. Returns NULL once it has reported why.
 */
struct sources *old_places_assign(struct log *log, struct sensor *sensors);

#endif
