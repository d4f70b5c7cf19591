/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's boost switches. There is one for the machine and, in newer kernels,
 * one for each cpufreq policy. Those need the machine's on, and all follow it
 * whenever it is written.
 */
#ifndef LIFEBANK_BOOST_SWITCH_H
#define LIFEBANK_BOOST_SWITCH_H

#include <stdbool.h>

enum boost_position { BOOST_NONE = -1, BOOST_OFF, BOOST_ON };

/* Stands for a policy's number where the machine's switch is meant. */
#define BOOST_GLOBAL (-1)

/* BOOST_NONE if there is no such switch, or its policy is offline. */
enum boost_position boost_switch_get(int policy);

/* Returns 0 or a negative errno. */
int boost_switch_set(int policy, enum boost_position position);

/* What the two switches come to for @cpu. */
enum boost_position boost_switch_of_cpu(int cpu);

#endif
