// SPDX-License-Identifier: GPL-2.0
/* The binary files of cpuN/lifebank, through which the ledger saves and restores a core. */
#include "lifebank.h"

/* A record is one moment's state, so it is never served in pieces. */
static ssize_t record_read(struct file *filp, struct kobject *kobj,
			   LB_BIN_CONST struct bin_attribute *attr, char *buf, loff_t offset,
			   size_t count)
{
	static u8 bytes[LB_RECORD_MAX_BYTES];
	struct lb_core *core;
	ssize_t size;

	if (offset)
		return 0;
	mutex_lock(&lb_lock);
	lb_sample_if_stale();
	core = lb_cpu(kobj_to_dev(kobj)->id)->core;
	if (core) {
		size = lb_record_save(&core->origin, &core->account, &core->control, bytes);
		if (size <= count)
			memcpy(buf, bytes, size);
		else
			size = -EINVAL;
	} else {
		size = -ENODEV;
	}
	mutex_unlock(&lb_lock);
	return size;
}

static ssize_t record_write(struct file *filp, struct kobject *kobj,
			    LB_BIN_CONST struct bin_attribute *attr, char *buf, loff_t offset,
			    size_t count)
{
	struct lb_core *core;
	int error = -ENODEV;

	if (offset)
		return -EBADMSG;
	mutex_lock(&lb_lock);
	core = lb_cpu(kobj_to_dev(kobj)->id)->core;
	if (core)
		error = lb_record_restore(&core->origin, &core->account, &core->control,
					  (const u8 *)buf, count);
	if (!error)
		lb_sample_soon();
	mutex_unlock(&lb_lock);
	return error ?: count;
}

static_assert(LB_RECORD_MAX_BYTES <= PAGE_SIZE);
static BIN_ATTR(record, 0600, record_read, record_write, 0);

LB_BIN_CONST struct bin_attribute *lb_core_bin_attrs[] = { &bin_attr_record, NULL };
