/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIFEBANK_BPF_CGROUP_REPORT_H
#define LIFEBANK_BPF_CGROUP_REPORT_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

struct cgroup_bill;

void cgroup_bill_print(FILE *out, const struct cgroup_bill *bill);
json_t *cgroup_bill_json(const struct cgroup_bill *bill);

/* All of `lifebank status --by cgroup`. Returns the exit status. */
int cgroup_report(bool json);

#endif
