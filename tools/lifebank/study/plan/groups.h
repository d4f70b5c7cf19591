/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIFEBANK_PLAN_GROUPS_H
#define LIFEBANK_PLAN_GROUPS_H

#include "study/plan/system.h"

/* Read each [group NAME], once the components are known. A mistake sets @ini->failed. */
void groups_read(struct system *system, struct ini *ini);

/* Whether @node is @outer, or in it at any depth. */
bool node_within(const struct system *system, int node, int outer);

#endif
