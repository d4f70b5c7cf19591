/* SPDX-License-Identifier: GPL-2.0 */
/* Selecting the governor for each cpufreq policy as it appears, and logging its loss. */
#ifndef LIFEBANK_DAEMON_SELECTOR_H
#define LIFEBANK_DAEMON_SELECTOR_H

#include <stdbool.h>

struct selector;

/* Without @select it only watches. Call free(). */
struct selector *selector_start(bool select);

/* A policy is given the governor once. Whoever changes it afterwards is not fought. */
void selector_tick(struct selector *selector);

#endif
