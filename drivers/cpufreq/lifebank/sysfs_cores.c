// SPDX-License-Identifier: GPL-2.0
/*
 * /sys/devices/system/cpu/cpuN/lifebank. The folder hangs on the CPU's own
 * device, which outlives hotplug and every governor and driver.
 */
#include "lifebank.h"

/* What changes from one sample to the next says what the core computes, as RAPL did. */
#define LB_PUBLIC	0444
#define LB_PRIVATE	0400

/**
 * struct lb_core_file - one file; its methods run under lb_lock
 * @attr: its name and mode
 * @show: prints the value
 * @store: parses and applies a new one, and returns 0 or an error
 * @budget: for an age, the mechanism or LB_POOLED
 */
struct lb_core_file {
	struct device_attribute attr;
	ssize_t (*show)(const struct lb_core *core, int budget, char *buf);
	int (*store)(struct lb_core *core, const char *buf);
	int budget;
};

/* Shown for a CPU that has never been online. */
static struct lb_cpu lb_no_cpu;
static const struct lb_core lb_no_core = { .cpus = &lb_no_cpu, .point.temp_mc = LB_NO_TEMP };

static ssize_t lb_core_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct lb_core_file *file = container_of(attr, struct lb_core_file, attr);
	ssize_t length;

	/* Root can change a file's mode. */
	if (!file->show)
		return -EACCES;
	mutex_lock(&lb_lock);
	lb_sample_if_stale();
	length = file->show(lb_cpu(dev->id)->core ?: &lb_no_core, file->budget, buf);
	mutex_unlock(&lb_lock);
	return length;
}

static ssize_t lb_core_store(struct device *dev, struct device_attribute *attr,
			     const char *buf, size_t count)
{
	struct lb_core_file *file = container_of(attr, struct lb_core_file, attr);
	struct lb_core *core;
	int error;

	if (!file->store)
		return -EACCES;
	if (strlen(buf) != count)
		return -EINVAL;
	mutex_lock(&lb_lock);
	core = lb_cpu(dev->id)->core;
	error = core ? file->store(core, buf) : -ENODEV;
	mutex_unlock(&lb_lock);
	return error ?: count;
}

#define LB_FILE(file, permissions, show_value, store_value, of_budget)			\
	static struct lb_core_file lb_file_##file = {					\
		__ATTR(file, permissions, lb_core_show, lb_core_store),			\
		show_value, store_value, of_budget					\
	}

/* A file that shows the integer @value, or ENODATA unless it @exists. */
#define LB_NUMBER_IF(file, permissions, exists, value, store_value)			\
	static ssize_t file##_show(const struct lb_core *core, int budget, char *buf)	\
	{										\
		return (exists) ? sysfs_emit(buf, "%lld\n", (s64)(value)) : -ENODATA;	\
	}										\
	LB_FILE(file, permissions, file##_show, store_value, LB_POOLED)

#define LB_NUMBER(file, permissions, value) LB_NUMBER_IF(file, permissions, true, value, NULL)

#define LB_WORD(file, permissions, word)						\
	static ssize_t file##_show(const struct lb_core *core, int budget, char *buf)	\
	{										\
		return sysfs_emit(buf, "%s\n", word);					\
	}										\
	LB_FILE(file, permissions, file##_show, NULL, LB_POOLED)

static s64 lb_hours(s64 ns)
{
	return div64_s64(ns, 3600 * LB_NS_PER_S);
}

static ssize_t lb_age_show(const struct lb_core *core, int budget, char *buf)
{
	return sysfs_emit(buf, "%llu\n", core->account.bank.totals.age_ns[budget]);
}

static ssize_t lb_cpus_show(const struct lb_core *core, int budget, char *buf)
{
	struct lb_cpu *cpu;
	cpumask_var_t mask;
	ssize_t length;

	if (!zalloc_cpumask_var(&mask, GFP_KERNEL))
		return -ENOMEM;
	lb_for_each_cpu(cpu, core)
		if (cpu->core)
			cpumask_set_cpu(cpu->id, mask);
	length = sysfs_emit(buf, "%*pbl\n", cpumask_pr_args(mask));
	free_cpumask_var(mask);
	return length;
}

static ssize_t lb_sensor_show(const struct lb_core *core, int budget, char *buf)
{
	return lb_source_show(core, buf);
}

/* Parse 0, or a number from @min to @max. */
static int lb_parse_optional(const char *buf, u32 min, u32 max, u32 *value)
{
	s64 number;
	int error = kstrtos64(buf, 10, &number);

	if (error)
		return error;
	if (number && (number < min || number > max))
		return -ERANGE;

	lb_sample_now();
	*value = number;
	lb_sample_soon();
	return 0;
}

static int lb_qual_freq_store(struct lb_core *core, const char *buf)
{
	int error = lb_parse_optional(buf, LB_QUAL_FREQ_MIN_KHZ, LB_QUAL_FREQ_MAX_KHZ,
				      &core->qual_freq_khz);

	if (!error)
		lb_core_qualify(core);
	return error;
}

static int lb_qual_voltage_store(struct lb_core *core, const char *buf)
{
	int error = lb_parse_optional(buf, LB_VOLTAGE_MIN_UV, LB_VOLTAGE_MAX_UV,
				      &core->qual_voltage_uv);

	if (error)
		return error;
	core->qual_voltage_set = true;
	lb_core_qualify(core);
	return 0;
}

static int lb_boost_held_store(struct lb_core *core, const char *buf)
{
	s64 held;
	int error = kstrtos64(buf, 10, &held);

	if (error)
		return error;
	if (held < 0 || held > 1)
		return -ERANGE;
	error = lb_switch_hold(core, held);
	/* An enforced core's cap does not depend on this, and a daemon writes every core's. */
	if (!error && !core->enforced)
		lb_caps_apply();
	return error;
}

static const struct lb_boost *lb_core_boost(const struct lb_core *core)
{
	static const struct lb_boost none;
	struct lb_domain *domain = lb_core_domain(core);

	return domain ? &domain->boost : &none;
}

/* Of the CPU itself, since siblings may have a policy each. */
static ssize_t user_max_khz_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct lb_domain *domain;
	u32 khz;

	mutex_lock(&lb_lock);
	domain = lb_cpu(dev->id)->domain;
	khz = domain ? READ_ONCE(lb_user_max_request(domain->policy)->pnode.prio) : LB_NO_CAP;
	mutex_unlock(&lb_lock);
	return khz == LB_NO_CAP ? -ENODATA : sysfs_emit(buf, "%u\n", khz);
}
static DEVICE_ATTR_RO(user_max_khz);

static const char *const lb_boost_kind_names[] = {
	[LB_NO_BOOST]		= "none",
	[LB_TURBO]		= "turbo",
	[LB_OVERDRIVE]		= "overdrive",
};

static const char *const lb_want_names[] = {
	[LB_WANT_KEEP]		= "keep",
	[LB_WANT_ON]		= "on",
	[LB_WANT_OFF]		= "off",
};

static const char *const lb_state_names[] = {
	[LIFEBANK_OFFLINE]	= "offline",
	[LIFEBANK_BLIND]	= "blind",
	[LIFEBANK_CAP_IGNORED]	= "cap_ignored",
	[LIFEBANK_OVERSPENDING]	= "overspending",
	[LIFEBANK_IN_DEBT]	= "in_debt",
	[LIFEBANK_CAPPED]	= "capped",
	[LIFEBANK_SPENDING]	= "spending",
	[LIFEBANK_BANKING]	= "banking",
};

LB_NUMBER(balance_ns, LB_PRIVATE, lb_account_balance_ns(&core->account));
LB_NUMBER(balance_hours, LB_PUBLIC, lb_hours(lb_account_balance_ns(&core->account)));
LB_NUMBER(age_hours, LB_PUBLIC, lb_hours(lb_account_age_ns(&core->account)));
LB_NUMBER(counted_ns, LB_PUBLIC, core->account.bank.totals.counted_ns);
LB_NUMBER(blind_ns, LB_PUBLIC, core->account.bank.totals.blind_ns);
LB_NUMBER(debt_ns, LB_PRIVATE, core->account.bank.debt_ns[LB_POOLED]);
LB_NUMBER(rate_ppm, LB_PRIVATE, lb_ratio_to_ppm(core->account.rates[LB_POOLED]));
LB_NUMBER(busy_ppm, LB_PRIVATE, core->point.busy_ppm);
LB_NUMBER(cap_khz, LB_PUBLIC, lb_core_cap_khz(core));
LB_NUMBER(enforced, LB_PUBLIC, core->enforced);
LB_NUMBER(sleep_guarded, LB_PUBLIC, core->sleep_guarded);
LB_NUMBER_IF(temp_mc, LB_PRIVATE, core->point.temp_mc != LB_NO_TEMP, core->point.temp_mc, NULL);
LB_NUMBER_IF(freq_khz, LB_PRIVATE, core->point.freq_khz, core->point.freq_khz, NULL);
LB_NUMBER_IF(voltage_uv, LB_PRIVATE, core->point.voltage_uv, core->point.voltage_uv, NULL);
LB_NUMBER_IF(qual_freq_khz, 0644, true, core->account.qual.freq_khz, lb_qual_freq_store);
LB_NUMBER_IF(qual_voltage_uv, 0644, true, core->account.qual.voltage_uv, lb_qual_voltage_store);
LB_NUMBER(boosting, LB_PUBLIC, lb_core_boosting(core));
LB_NUMBER(boost_ns, LB_PRIVATE, core->boost_ns);
LB_NUMBER_IF(base_freq_khz, LB_PUBLIC, lb_core_boost(core)->base_khz,
	     lb_core_boost(core)->base_khz, NULL);
LB_NUMBER_IF(boost_held, 0644, true, core->boost_held, lb_boost_held_store);
LB_NUMBER_IF(temp_offset_mc, 0644, true, core->source.offset_mc, lb_offset_store);
LB_NUMBER_IF(feed_group, 0644, true, core->source.fed_group, lb_feed_group_store);
LB_NUMBER_IF(hardware_id, LB_PUBLIC,
	     core->cpus->core && core->origin.hardware_id != LB_NO_HARDWARE_ID,
	     core->origin.hardware_id, NULL);
LB_WORD(boost_kind, LB_PUBLIC, lb_boost_kind_names[lb_core_boost(core)->kind]);
LB_WORD(boost_wanted, LB_PUBLIC, lb_want_names[core->boost_wanted]);
LB_WORD(state, LB_PUBLIC, lb_state_names[lb_core_state(core)]);
LB_WORD(limited_by, LB_PUBLIC, lb_core_limited_by(core));
LB_WORD(voltage_source, LB_PUBLIC,
	lb_voltage_used(&core->account.qual, core->point.voltage_uv) ? "measured" : "estimated");
LB_FILE(age_ns, LB_PRIVATE, lb_age_show, NULL, LB_POOLED);
LB_FILE(age_em_ns, LB_PRIVATE, lb_age_show, NULL, LB_EM);
LB_FILE(age_sm_ns, LB_PRIVATE, lb_age_show, NULL, LB_SM);
LB_FILE(age_tddb_ns, LB_PRIVATE, lb_age_show, NULL, LB_TDDB);
LB_FILE(age_tc_ns, LB_PRIVATE, lb_age_show, NULL, LB_TC);
LB_FILE(age_bti_ns, LB_PRIVATE, lb_age_show, NULL, LB_BTI);
LB_FILE(age_datasheet_ns, LB_PRIVATE, lb_age_show, NULL, LB_DATASHEET);
LB_FILE(core_cpus_list, LB_PUBLIC, lb_cpus_show, NULL, 0);
LB_FILE(sensor, 0644, lb_sensor_show, lb_source_store, 0);
LB_FILE(feed_temp_mc, 0200, NULL, lb_feed_store, 0);

static struct attribute *lb_core_attrs[] = {
	&lb_file_balance_ns.attr.attr,
	&lb_file_balance_hours.attr.attr,
	&lb_file_age_hours.attr.attr,
	&lb_file_counted_ns.attr.attr,
	&lb_file_blind_ns.attr.attr,
	&lb_file_debt_ns.attr.attr,
	&lb_file_rate_ppm.attr.attr,
	&lb_file_busy_ppm.attr.attr,
	&lb_file_cap_khz.attr.attr,
	&lb_file_enforced.attr.attr,
	&lb_file_sleep_guarded.attr.attr,
	&lb_file_temp_mc.attr.attr,
	&lb_file_freq_khz.attr.attr,
	&lb_file_voltage_uv.attr.attr,
	&lb_file_qual_freq_khz.attr.attr,
	&lb_file_qual_voltage_uv.attr.attr,
	&lb_file_boosting.attr.attr,
	&lb_file_boost_ns.attr.attr,
	&lb_file_base_freq_khz.attr.attr,
	&lb_file_boost_held.attr.attr,
	&lb_file_boost_kind.attr.attr,
	&lb_file_boost_wanted.attr.attr,
	&dev_attr_user_max_khz.attr,
	&lb_file_state.attr.attr,
	&lb_file_limited_by.attr.attr,
	&lb_file_voltage_source.attr.attr,
	&lb_file_age_ns.attr.attr,
	&lb_file_age_em_ns.attr.attr,
	&lb_file_age_sm_ns.attr.attr,
	&lb_file_age_tddb_ns.attr.attr,
	&lb_file_age_tc_ns.attr.attr,
	&lb_file_age_bti_ns.attr.attr,
	&lb_file_age_datasheet_ns.attr.attr,
	&lb_file_core_cpus_list.attr.attr,
	&lb_file_hardware_id.attr.attr,
	&lb_file_sensor.attr.attr,
	&lb_file_feed_temp_mc.attr.attr,
	&lb_file_feed_group.attr.attr,
	&lb_file_temp_offset_mc.attr.attr,
	NULL
};

static const struct attribute_group lb_core_group = {
	.name		= "lifebank",
	.attrs		= lb_core_attrs,
	.bin_attrs	= lb_core_bin_attrs,
};

/* The driver core drops our errors, so they are kept here. It orders these two calls. */
static int lb_add_error;

static int lb_add_cpu_device(struct device *dev, struct subsys_interface *interface)
{
	int error = sysfs_create_group(&dev->kobj, &lb_core_group);

	lb_cpu(dev->id)->has_folder = !error;
	lb_add_error = lb_add_error ?: error;
	return error;
}

static void lb_remove_cpu_device(struct device *dev, struct subsys_interface *interface)
{
	if (lb_cpu(dev->id)->has_folder)
		sysfs_remove_group(&dev->kobj, &lb_core_group);
}

static struct subsys_interface lb_cpu_interface = {
	.name		= "lifebank",
	.subsys		= &cpu_subsys,
	.add_dev	= lb_add_cpu_device,
	.remove_dev	= lb_remove_cpu_device,
};

int lb_sysfs_cores_init(void)
{
	int error = subsys_interface_register(&lb_cpu_interface);

	if (error || !lb_add_error)
		return error;
	lb_sysfs_cores_exit();
	return lb_add_error;
}

void lb_sysfs_cores_exit(void)
{
	subsys_interface_unregister(&lb_cpu_interface);
}
