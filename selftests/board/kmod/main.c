// SPDX-License-Identifier: GPL-2.0
/*
 * Hardware that QEMU lacks, for guest tests on any architecture: cpufreq drivers
 * of each kind, and thermal zones that misbehave on request. Parameters choose
 * the machine, and files in debugfs drive it.
 */
#include <linux/module.h>

#include "mock.h"

static struct dentry *mock_root;

static int __init mock_init(void)
{
	int error;

	mock_root = debugfs_create_dir(KBUILD_MODNAME, NULL);
	error = mock_zones_init(mock_root);
	if (!error)
		error = mock_cpufreq_init(mock_root);
	if (error) {
		debugfs_remove(mock_root);
		mock_zones_exit();
	}
	return error;
}
module_init(mock_init);

static void __exit mock_exit(void)
{
	debugfs_remove(mock_root);
	mock_cpufreq_exit();
	mock_zones_exit();
}
module_exit(mock_exit);

MODULE_DESCRIPTION("Mock cpufreq drivers and thermal zones for lifebank's tests");
MODULE_LICENSE("GPL");
