// SPDX-License-Identifier: GPL-2.0
/* The binary files of cpuN/lifebank, through which the ledger saves and restores a core. */
#include "lifebank.h"

/**
 * struct lb_record_file - the methods of one file, which run under lb_lock
 * @save: fills a page, and returns the size
 * @restore: returns 0 or an error
 */
struct lb_record_file {
	u32 (*save)(const struct lb_core *core, u8 *bytes);
	int (*restore)(struct lb_core *core, const u8 *bytes, size_t size);
};

/* Too large for the stack, and under lb_lock. */
static u8 lb_bytes[LB_MISSION_MAX_BYTES];
static struct lb_mission_record lb_mission;

static_assert(sizeof(lb_bytes) >= LB_RECORD_MAX_BYTES && sizeof(lb_bytes) <= PAGE_SIZE);

/* A record is one moment's state, so it is never served in pieces. */
static ssize_t lb_record_read(struct file *filp, struct kobject *kobj,
			      LB_BIN_CONST struct bin_attribute *attr, char *buf, loff_t offset,
			      size_t count)
{
	const struct lb_record_file *file = attr->private;
	struct lb_core *core;
	ssize_t size = -ENODEV;

	if (offset)
		return 0;
	mutex_lock(&lb_lock);
	lb_sample_if_stale();
	core = lb_cpu(kobj_to_dev(kobj)->id)->core;
	if (core) {
		size = file->save(core, lb_bytes);
		if (size <= count)
			memcpy(buf, lb_bytes, size);
		else
			size = -EINVAL;
	}
	mutex_unlock(&lb_lock);
	return size;
}

static ssize_t lb_record_write(struct file *filp, struct kobject *kobj,
			       LB_BIN_CONST struct bin_attribute *attr, char *buf, loff_t offset,
			       size_t count)
{
	const struct lb_record_file *file = attr->private;
	struct lb_core *core;
	int error = -ENODEV;

	/* Root can change a file's mode. */
	if (!file->restore)
		return -EACCES;
	if (offset)
		return -EBADMSG;
	mutex_lock(&lb_lock);
	core = lb_cpu(kobj_to_dev(kobj)->id)->core;
	if (core)
		error = file->restore(core, (const u8 *)buf, count);
	if (!error)
		lb_sample_soon();
	mutex_unlock(&lb_lock);
	return error ?: count;
}

static u32 lb_save_history(const struct lb_core *core, u8 *bytes)
{
	return lb_record_save(&core->origin, &core->account, &core->control, bytes);
}

static int lb_restore_history(struct lb_core *core, const u8 *bytes, size_t size)
{
	return lb_record_restore(&core->origin, &core->account, &core->control, bytes, size);
}

static u32 lb_save_restored(const struct lb_core *core, u8 *bytes)
{
	struct lb_record record = { .id = core->origin.id, .totals = core->origin.restored };

	return lb_record_encode(&record, bytes);
}

static u32 lb_save_mission(const struct lb_core *core, u8 *bytes)
{
	lb_mission.id = core->origin.id;
	lb_mission.session = core->origin.session;
	lb_mission.restored_ns = core->origin.restored_mission_ns;
	lb_mission.mission = *core->account.mission;
	return lb_mission_encode(&lb_mission, bytes);
}

static int lb_restore_mission(struct lb_core *core, const u8 *bytes, size_t size)
{
	return lb_mission_decode(&lb_mission, bytes, size) ?:
	       lb_mission_restore(&core->origin, core->account.mission, &lb_mission);
}

#define LB_RECORD_FILE(file, permissions, save, restore)			\
	static struct bin_attribute lb_file_##file = {				\
		.attr = { .name = #file, .mode = permissions },			\
		.private = &(struct lb_record_file){ save, restore },		\
		.read = lb_record_read,						\
		.write = lb_record_write,					\
	}

LB_RECORD_FILE(record, 0600, lb_save_history, lb_restore_history);
LB_RECORD_FILE(restored, 0400, lb_save_restored, NULL);
LB_RECORD_FILE(mission, 0600, lb_save_mission, lb_restore_mission);

LB_BIN_CONST struct bin_attribute *lb_core_bin_attrs[] = {
	&lb_file_record, &lb_file_restored, &lb_file_mission, NULL
};
