/* SPDX-License-Identifier: GPL-2.0 */
/* A mission profile for people and programs, whether of a machine, a log or a simulation. */
#ifndef LIFEBANK_MISSION_H
#define LIFEBANK_MISSION_H

#include <jansson.h>
#include <stdio.h>

#include <lifebank/mission.h>

#include "lib/html/page.h"

/* A table of time by temperature and speed. Nothing is printed for an empty profile. */
void mission_print(const struct lb_mission *mission);

/* The same as a shaded table, under @title. */
void mission_page(struct page *page, const char *title, const struct lb_mission *mission);

/* { time_s, peak_temp_c, temperatures: [], speeds: [] }, and cells: [] if @with_cells. */
json_t *mission_json(const struct lb_mission *mission, bool with_cells);

/*
 * CSV that replay reads: the header once, and then each core's rows. @qual
 * gives the columns that let it count the age as the core itself did.
 */
void mission_csv_header(FILE *out);
void mission_csv_rows(FILE *out, int core, const struct lb_mission *mission,
		      const struct lb_qual *qual);

#endif
