// SPDX-License-Identifier: GPL-2.0
/* Temperatures from user space, since hwmon cannot be read from inside the kernel. */
#include "lifebank.h"

int lb_feed_store(struct lb_core *core, const char *buf)
{
	struct lb_sensing *source = &core->source;
	s64 temp_mc = LB_NO_TEMP;
	int error;

	if (!sysfs_streq(buf, "none")) {
		error = kstrtos64(buf, 10, &temp_mc);
		if (error)
			return error;
		if (!lb_temp_believable(temp_mc))
			return -ERANGE;
	}

	source->fed_temp_mc = temp_mc;
	source->fed_ns = ktime_get_boottime_ns();
	if (!source->chosen) {
		/* For good: a feeder that dies must leave the core blind, not on a worse sensor. */
		source->sensor = &lb_feed_sensor;
		source->chosen = true;
		lb_sample_soon();
	}
	return 0;
}

int lb_feed_group_store(struct lb_core *core, const char *buf)
{
	return kstrtou32(buf, 10, &core->source.fed_group);
}

/* By the clock that runs on in suspend, which a value should not survive. */
static s32 lb_feed_read(struct lb_core *core, u64 now_ns)
{
	struct lb_sensing *source = &core->source;
	u64 timeout_ns = lb_config.settings.feed_timeout_ms * LB_NS_PER_MS;

	source->group = source->fed_group;
	if (!source->fed_ns || ktime_get_boottime_ns() - source->fed_ns > timeout_ns)
		return LB_NO_TEMP;
	return source->fed_temp_mc;
}

const struct lb_sensor lb_feed_sensor = {
	.name	= "feed",
	.read	= lb_feed_read,
};
