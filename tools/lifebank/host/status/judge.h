/* SPDX-License-Identifier: GPL-2.0 */
/* The verdict on this machine's history. */
#ifndef LIFEBANK_STATUS_JUDGE_H
#define LIFEBANK_STATUS_JUDGE_H

#include "host/machine.h"
#include "lib/verdict.h"

/* Print it, or add it to @json if that is not NULL. A failure is reported. */
void judge(const struct machine *machine, json_t *json);

#endif
