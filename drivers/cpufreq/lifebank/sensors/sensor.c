// SPDX-License-Identifier: GPL-2.0
/* Choose each core's source of temperature, and judge what it reads. */
#include "lifebank.h"

/* The best first. */
static const struct lb_sensor *const lb_sensors[] = {
#ifdef CONFIG_X86
	&lb_intel_sensor,
	&lb_amd_sensor,
#endif
	&lb_zone_sensor,
	&lb_feed_sensor,
};

static bool lb_present[ARRAY_SIZE(lb_sensors)];

bool lb_serves_all(struct lb_core *core, u64 now_ns)
{
	return true;
}

static const struct lb_sensor *lb_best_sensor(struct lb_core *core, u64 now_ns)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(lb_sensors); i++)
		if (lb_present[i] && lb_sensors[i]->serves && lb_sensors[i]->serves(core, now_ns))
			return lb_sensors[i];
	return NULL;
}

void lb_source_read(struct lb_core *core, u64 now_ns, struct lb_point *point)
{
	struct lb_sensing *source = &core->source;
	s32 temp_mc = LB_NO_TEMP;

	if (!source->chosen)
		source->sensor = lb_best_sensor(core, now_ns);
	source->group = 0;
	if (source->sensor)
		temp_mc = source->sensor->read(core, now_ns);
	point->temp_mc = lb_temp_corrected(temp_mc, source->offset_mc);
	point->voltage_uv = lb_intel_voltage_uv(core);
}

ssize_t lb_source_show(const struct lb_core *core, char *buf)
{
	const struct lb_sensor *sensor = core->source.sensor;

	if (sensor && sensor->show)
		return sensor->show(core, buf);
	return sysfs_emit(buf, "%s\n", sensor ? sensor->name : "none");
}

/* Returns 0 if @text names @sensor, and the sensor accepts the core. */
static int lb_choose(const struct lb_sensor *sensor, struct lb_core *core, const char *text)
{
	size_t length = str_has_prefix(text, sensor->name);

	if (sensor->choose && length && text[length] == ':')
		return sensor->choose(core, text + length + 1);
	return !sensor->choose && sysfs_streq(text, sensor->name) ? 0 : -EINVAL;
}

int lb_source_store(struct lb_core *core, const char *buf)
{
	struct lb_sensing *source = &core->source;
	int i;

	lb_sample_now();
	lb_sample_soon();
	if (sysfs_streq(buf, "auto")) {
		*source = (struct lb_sensing){
			.offset_mc = source->offset_mc,
			.zone.site = source->zone.site,
		};
		if (lb_core_online(core))
			source->sensor = lb_best_sensor(core, ktime_get_ns());
		return 0;
	}

	for (i = 0; i < ARRAY_SIZE(lb_sensors); i++) {
		if (lb_present[i] && !lb_choose(lb_sensors[i], core, buf)) {
			source->sensor = lb_sensors[i];
			source->chosen = true;
			return 0;
		}
	}
	return -EINVAL;
}

int lb_offset_store(struct lb_core *core, const char *buf)
{
	s64 offset_mc;
	int error = kstrtos64(buf, 10, &offset_mc);

	if (error)
		return error;
	if (offset_mc < -LB_OFFSET_MAX_MC || offset_mc > LB_OFFSET_MAX_MC)
		return -ERANGE;

	lb_sample_now();
	core->source.offset_mc = offset_mc;
	lb_sample_soon();
	return 0;
}

int lb_sensors_init(void)
{
	int i, error;

	for (i = 0; i < ARRAY_SIZE(lb_sensors); i++) {
		error = lb_sensors[i]->init ? lb_sensors[i]->init() : 0;
		lb_present[i] = !error;
		if (error && error != -ENODEV) {
			lb_sensors_exit();
			return error;
		}
	}
	return 0;
}

void lb_sensors_exit(void)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(lb_sensors); i++)
		if (lb_present[i] && lb_sensors[i]->exit)
			lb_sensors[i]->exit();
}
