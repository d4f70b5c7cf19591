/* SPDX-License-Identifier: GPL-2.0 */
/* A snapshot of the machine in words, for `status` and `top`. */
#ifndef LIFEBANK_STATUS_VIEW_H
#define LIFEBANK_STATUS_VIEW_H

#include <jansson.h>
#include <stdio.h>

#include "host/machine.h"

void view_settings(FILE *out, const struct machine *machine);

/* A line on boost, where there is any, and one that sums up the cores. */
void view_machine(FILE *out, const struct machine *machine);

/* Leave out the cores that have never been online. */
void view_drop_unused(struct machine *machine);

/* A line of headings, then a line for each core. Columns give way to @page_width. */
void view_cores(FILE *out, const struct machine *machine, int page_width);

/* What a reader of the figures must know: a JSON array of sentences. */
json_t *view_notes(const struct machine *machine);

#endif
