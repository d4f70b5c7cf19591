/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LIFEBANK_MOCK_H
#define _LIFEBANK_MOCK_H

#include <linux/cpufreq.h>
#include <linux/debugfs.h>

#include "compat.h"

#define LOWEST_KHZ	1200000
#define BOOST_KHZ	600000	/* from the base frequency to the top, where there is boost */

/* Each adds files to @root, which must be removed before its exit is called. */
int mock_cpufreq_init(struct dentry *root);
void mock_cpufreq_exit(void);
int mock_zones_init(struct dentry *root);
void mock_zones_exit(void);

/* The hardware in cpufreq.c, for the drivers in pstate.c. */
unsigned int mock_top_khz(unsigned int cpu);
unsigned int mock_get(unsigned int cpu);
void mock_start_policy(struct cpufreq_policy *policy, unsigned int khz);
void mock_switch(struct cpufreq_policy *policy, unsigned int khz);
unsigned int mock_fast_switch(struct cpufreq_policy *policy, unsigned int khz);
int mock_setpolicy(struct cpufreq_policy *policy);
int mock_verify_range(struct cpufreq_policy_data *policy);

/* NULL if pstate.c has no driver of that name. The other two then do nothing. */
struct cpufreq_driver *mock_pstate_driver(const char *name);
int mock_pstate_init(void);
void mock_pstate_exit(void);

#endif
