/* SPDX-License-Identifier: GPL-2.0 */
/* A snapshot of the machine in words, for `status` and `top`. */
#ifndef LIFEBANK_STATUS_VIEW_H
#define LIFEBANK_STATUS_VIEW_H

#include <jansson.h>
#include <stdio.h>

#include "host/machine.h"

void view_settings(FILE *out, const struct machine *machine);

/* Leave out CPUs that have never been online, such as every second one with SMT off. */
void view_drop_unused(struct machine *machine);

/* A line of headings, then a line for each core. */
void view_cores(FILE *out, const struct machine *machine);

/* What a reader of the figures must know: a JSON array of sentences. */
json_t *view_notes(const struct machine *machine);

#endif
