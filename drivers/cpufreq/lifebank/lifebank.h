/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the module's files share.
 *
 * One mutex, lb_lock, covers the settings, the accounts, the sensors' bindings
 * and the caps. It nests inside the hotplug lock, policy->rwsem and the thermal
 * class's lock, so never wait for one of those while holding it. The governor's
 * fast path does not take it.
 */
#ifndef _LIFEBANK_H
#define _LIFEBANK_H

#undef pr_fmt
#define pr_fmt(fmt) "lifebank: " fmt

#include <linux/cpufreq.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/percpu.h>
#include <linux/pm_qos.h>

#include <lifebank/bpf.h>
#include <lifebank/chip.h>
#include <lifebank/record.h>

#include "boost.h"
#include "compat.h"
#include "sensors/sensor.h"

#define LB_NO_CAP FREQ_QOS_MAX_DEFAULT_VALUE

/**
 * struct lb_domain - a cpufreq policy, and our cap on it
 * @node: in the list of domains
 * @policy: outlives us, since its removal removes us
 * @request: the cap
 * @steps: the frequencies that can be capped at, however the switch stands
 * @base_steps: how many of them need no boost; 0 if that is all, or is not known
 * @step_uv: the voltage of each step from an OPP table, or zeros
 * @boost: what it has
 * @clock_cpu: the first CPU on its clock
 * @shares_clock: another policy is on that too
 * @nudge: runs on one of its CPUs, so that the governor sees a new cap
 * @cap_khz: the value of @request
 * @next_cap_khz: the lowest cap of its cores, while that is being found
 */
struct lb_domain {
	struct list_head node;
	struct cpufreq_policy *policy;
	struct freq_qos_request request;
	struct lb_steps steps;
	u32 base_steps;
	const u32 *step_uv;
	struct lb_boost boost;
	unsigned int clock_cpu;
	bool shares_clock;
	struct delayed_work nudge;
	u32 cap_khz;
	u32 next_cap_khz;
};

/**
 * struct lb_cpu - a logical CPU
 * @id: its number
 * @online: by our hotplug callbacks, which lb_lock orders
 * @governed: the lifebank governor is selected for it
 * @has_folder: its sysfs folder was made; the driver core's lock covers this
 * @core: its account, from when it is first online
 * @sibling: the next CPU of @core
 * @domain: its cpufreq policy, once the sampler has found one
 * @idle_us: the idle time that samples have consumed
 * @delivered_khz: the frequency that its counters last showed, or 0
 * @turbo_entry_khz: the table's entry that hides turbo, while @turbo_khz is set
 * @turbo_khz: what that entry then delivers, or 0; the governor reads these two without a lock
 * @latency: the sleep guard's request
 * @package: the cores of the package whose first CPU this is
 * @clock: those of the clock whose first CPU this is
 * @boost: that clock's own boost switch
 */
struct lb_cpu {
	unsigned int id;
	bool online;
	bool governed;
	bool has_folder;
	struct lb_core *core;
	struct lb_cpu *sibling;
	struct lb_domain *domain;
	u64 idle_us;
	u32 delivered_khz;
	u32 turbo_entry_khz;
	u32 turbo_khz;
	struct dev_pm_qos_request latency;
	struct lb_group package;
	struct lb_group clock;
	struct lb_switch boost;
};

/**
 * struct lb_core - a physical core; it lasts until the module unloads
 * @node: in lb_cores
 * @cpus: the first of its CPUs, which it never loses
 * @origin: its identity, and what was restored into it
 * @account: its wear
 * @control: its policy
 * @member: its place on the chip, and the cap that follows
 * @source: where its temperature comes from
 * @reader: lists it, if it is the first to read a shared sensor
 * @sensor_group: then all that read that sensor
 * @point: the last sample
 * @sampled_ns: when the next sample's interval began
 * @qual_freq_khz: as set by the user, or 0 for the default
 * @qual_voltage_uv: as set by the user, if @qual_voltage_set
 * @qual_voltage_set: the user has overridden the OPP table
 * @enforced: its cap is in force
 * @sleep_guarded: it is being kept out of deep idle
 * @boost_held: the daemon holds its switch on, and found it off
 * @boost_wanted: where its switch should stand, as last published
 * @boost_ns: its busy time above base
 * @over_cap: samples in a row that were delivered more than the cap
 * @under_request: samples in a row that were delivered far less than was asked
 */
struct lb_core {
	struct list_head node;
	struct lb_cpu *cpus;
	struct lb_origin origin;
	struct lb_account account;
	struct lb_control control;
	struct lb_member member;
	struct lb_sensing source;
	struct hlist_node reader;
	struct lb_group sensor_group;
	struct lb_point point;
	u64 sampled_ns;
	u32 qual_freq_khz;
	u32 qual_voltage_uv;
	bool qual_voltage_set;
	bool enforced;
	bool sleep_guarded;
	bool boost_held;
	enum lb_want boost_wanted;
	u64 boost_ns;
	u32 over_cap;
	u32 under_request;
};

/**
 * struct lb_sampler - what the schedule drives, with lb_lock held
 * @sample: count the time up to @now_ns, and act on it
 * @restart: sampling starts or resumes, and the time until now does not count
 * @pause: sampling has stopped
 */
struct lb_sampler {
	void (*sample)(u64 now_ns);
	void (*restart)(void);
	void (*pause)(void);
};

extern struct mutex lb_lock;
extern struct lb_config lb_config;
extern struct list_head lb_cores, lb_domains;
extern struct lb_cpu __percpu *lb_cpus;
extern struct kobject *lb_root;	/* /sys/devices/system/cpu/lifebank */

static inline struct lb_cpu *lb_cpu(unsigned int id)
{
	return per_cpu_ptr(lb_cpus, id);
}

/* What @cpu runs at when its driver says @khz. */
static inline u32 lb_cpu_true_khz(const struct lb_cpu *cpu, u32 khz)
{
	u32 turbo_khz = READ_ONCE(cpu->turbo_khz);

	return turbo_khz && khz >= READ_ONCE(cpu->turbo_entry_khz) ? turbo_khz : khz;
}

/* @cpu if it is online, else the next sibling that is, or NULL. */
static inline struct lb_cpu *lb_online_from(struct lb_cpu *cpu)
{
	while (cpu && !cpu->online)
		cpu = cpu->sibling;
	return cpu;
}

#define lb_for_each_core(core) list_for_each_entry(core, &lb_cores, node)

#define lb_for_each_cpu(cpu, core) \
	for (cpu = (core)->cpus; cpu; cpu = cpu->sibling)

#define lb_for_each_online_cpu(cpu, core) \
	for (cpu = lb_online_from((core)->cpus); cpu; cpu = lb_online_from(cpu->sibling))

static inline bool lb_core_online(const struct lb_core *core)
{
	return lb_online_from(core->cpus);
}

static inline u64 lb_interval_ns(void)
{
	return READ_ONCE(lb_config.settings.interval_ms) * LB_NS_PER_MS;
}

/* The _init and _exit functions take lb_lock where they need it. The rest need it held. */

/* A file calls only those that stand above it here. */

/* schedule.c */
int lb_schedule_start(const struct lb_sampler *sampler);
void lb_schedule_stop(void);
bool lb_sampling(void);
void lb_sample_now(void);
void lb_sample_soon(void);
void lb_sample_if_stale(void);

/* steps.c */
int lb_steps_read(struct lb_domain *domain);
u32 lb_domain_voltage_uv(const struct lb_domain *domain, u32 khz);

/* domain.c */
int lb_domains_init(void);
void lb_domains_exit(void);
void lb_domains_discover(void);
struct lb_domain *lb_core_domain(const struct lb_core *core);
void lb_core_qualify(struct lb_core *core);

/* activity.c */
void lb_activity_restart(struct lb_cpu *cpu);
void lb_activity_read(struct lb_core *core, u64 dt_ns, struct lb_point *point);

/* switch.c */
int lb_switches_init(void);
void lb_switches_exit(void);
void lb_switches_publish(void);
int lb_switch_hold(struct lb_core *core, bool held);

/* cap.c */
void lb_caps_apply(void);
bool lb_caps_wanted(const struct lb_core *core);

/* sleep_guard.c */
void lb_sleep_guard_update(struct lb_core *core);

/* status.c */
void lb_watch_delivery(struct lb_core *core);
u32 lb_core_cap_khz(const struct lb_core *core);
bool lb_core_boosting(const struct lb_core *core);
enum lifebank_state lb_core_state(const struct lb_core *core);
const char *lb_core_limited_by(const struct lb_core *core);
void lb_core_trace(const struct lb_core *core, u64 now_ns);

/* sampler.c */
int lb_sampler_init(void);
void lb_sampler_exit(void);

/* cores.c */
int lb_cores_init(void);
void lb_cores_exit(void);

/* governor.c */
int lb_governor_init(void);
void lb_governor_exit(void);

/* sysfs_settings.c */
int lb_sysfs_settings_init(void);
void lb_sysfs_settings_exit(void);

/* sysfs_record.c */
extern LB_BIN_CONST struct bin_attribute *lb_core_bin_attrs[];

/* sysfs_cores.c */
int lb_sysfs_cores_init(void);
void lb_sysfs_cores_exit(void);

#endif
