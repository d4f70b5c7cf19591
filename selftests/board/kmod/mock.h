/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LIFEBANK_MOCK_H
#define _LIFEBANK_MOCK_H

#include <linux/debugfs.h>

/* Each adds files to @root, which must be removed before its exit is called. */
int mock_cpufreq_init(struct dentry *root);
void mock_cpufreq_exit(void);
int mock_zones_init(struct dentry *root);
void mock_zones_exit(void);

#endif
