// SPDX-License-Identifier: GPL-2.0
/* One worker on one housekeeping CPU samples every core, charges it and sets its cap. */
#include "lifebank.h"

#include <linux/sched/isolation.h>
#include <linux/suspend.h>
#include <linux/workqueue.h>

/* A change reaches the caps this soon, however long the interval is. */
#define LB_SOON_NS	(20 * LB_NS_PER_MS)

/* Idle time is too coarse to say anything about less. */
#define LB_SHORTEST_NS	LB_NS_PER_MS

/* A sample this much overdue, as when a virtual machine was paused, saw nothing of its interval. */
#define LB_OVERDUE_NS	(10 * LB_NS_PER_S)

static void lb_sample_work(struct work_struct *work);
static DECLARE_DELAYED_WORK(lb_work, lb_sample_work);

enum lb_hold { LB_NOT_LOADED = 1, LB_SUSPENDED = 2 };

static unsigned int lb_holds = LB_NOT_LOADED;
static u64 lb_sampled_ns;
/* Something has changed that the last sample does not show. */
static bool lb_outdated;

static void lb_sample_core(struct lb_core *core, u64 now_ns, u64 clock_ns)
{
	static const struct lb_steps no_steps;
	struct lb_domain *domain = lb_core_domain(core);
	struct lb_sample sample = {
		.dt_ns = now_ns - core->sampled_ns,
		.clock_ns = clock_ns,
		.enforced = lb_caps_wanted(core),
	};

	lb_core_qualify(core);
	lb_activity_read(core, sample.dt_ns, &core->point);
	lb_source_read(core, now_ns, &core->point);
	if (!core->point.voltage_uv && domain)
		core->point.voltage_uv = lb_domain_voltage_uv(domain, core->point.freq_khz);
	if (sample.dt_ns > lb_interval_ns() + LB_OVERDUE_NS)
		core->point.temp_mc = LB_NO_TEMP;
	lb_watch_delivery(core);

	/* The vendor warrants its own turbo, unless the user has qualified the core. */
	if (!core->qual_freq_khz && domain)
		core->point.freq_khz = min(core->point.freq_khz, domain->stock_khz);

	sample.point = core->point;
	lb_account_charge(&core->account, &lb_config, &sample);
	lb_control_step(&core->control, &core->account, &lb_config, &sample,
			domain ? &domain->steps : &no_steps);
	core->enforced = sample.enforced;
	core->sampled_ns = now_ns;
	lb_sleep_guard_update(core);
}

static void lb_sample_cores(u64 now_ns)
{
	u64 clock_ns = ktime_get_real_ns();
	struct lb_core *core;

	lb_sampled_ns = now_ns;
	lb_outdated = false;
	lb_caps_discover();
	lb_for_each_core(core) {
		if (lb_core_online(core))
			lb_sample_core(core, now_ns, clock_ns);
		lb_core_trace(core, now_ns);
	}
	lb_caps_apply();
}

/* Count the time up to this moment, before something changes how time is counted. */
void lb_sample_now(void)
{
	u64 now_ns = ktime_get_ns();

	lockdep_assert_held(&lb_lock);
	if (!lb_holds && now_ns - lb_sampled_ns >= LB_SHORTEST_NS)
		lb_sample_cores(now_ns);
}

/* A real-time task may starve the worker, and a reader should not have to know. */
void lb_sample_if_stale(void)
{
	if (lb_outdated || ktime_get_ns() - lb_sampled_ns > lb_interval_ns() * 3 / 2)
		lb_sample_now();
}

/* By our own record, so that a CPU on its way out hands the work on. */
static int lb_housekeeper(void)
{
	unsigned int id;

	for_each_online_cpu(id)
		if (lb_cpu(id)->online && housekeeping_cpu(id, HK_TYPE_TIMER) &&
		    housekeeping_cpu(id, HK_TYPE_DOMAIN))
			return id;
	return WORK_CPU_UNBOUND;
}

/* Arrange the next sample, when @waited_ns of the wait for it have already gone by. */
static void lb_schedule(u64 waited_ns)
{
	u64 wait_ns = min(lb_interval_ns(), lb_outdated ? LB_SOON_NS : U64_MAX);

	if (!lb_holds)
		mod_delayed_work_on(lb_housekeeper(), system_highpri_wq, &lb_work,
				    nsecs_to_jiffies(wait_ns - min(wait_ns, waited_ns)));
}

void lb_sample_soon(void)
{
	lockdep_assert_held(&lb_lock);
	lb_outdated = true;
	/* From the last sample, so that a stream of changes cannot put the next one off. */
	lb_schedule(ktime_get_ns() - lb_sampled_ns);
}

static void lb_sample_work(struct work_struct *work)
{
	mutex_lock(&lb_lock);
	lb_sample_now();
	lb_schedule(0);
	mutex_unlock(&lb_lock);
}

/* Time until now is not counted: the module was not loaded, or the machine slept. */
static void lb_restart(void)
{
	struct lb_core *core;
	struct lb_cpu *cpu;

	lb_for_each_core(core) {
		core->sampled_ns = ktime_get_ns();
		lb_for_each_online_cpu(cpu, core)
			lb_activity_restart(cpu);
	}
	lb_sample_cores(ktime_get_ns());
	lb_sample_soon();
}

/* Sampling and caps go on only while there is no reason to hold them. */
static void lb_hold(enum lb_hold reason, bool held)
{
	mutex_lock(&lb_lock);
	if (held)
		lb_sample_now();
	lb_holds = held ? lb_holds | reason : lb_holds & ~reason;
	lb_caps_allow(!lb_holds);
	if (!lb_holds)
		lb_restart();
	mutex_unlock(&lb_lock);

	if (held)
		cancel_delayed_work_sync(&lb_work);
}

static int lb_power_event(struct notifier_block *block, unsigned long event, void *unused)
{
	switch (event) {
	case PM_SUSPEND_PREPARE:
	case PM_HIBERNATION_PREPARE:
	case PM_RESTORE_PREPARE:
		lb_hold(LB_SUSPENDED, true);
		break;
	case PM_POST_SUSPEND:
	case PM_POST_HIBERNATION:
	case PM_POST_RESTORE:
		lb_hold(LB_SUSPENDED, false);
		break;
	}
	return NOTIFY_OK;
}

static struct notifier_block lb_power_notifier = { .notifier_call = lb_power_event };

int lb_sampler_init(void)
{
	int error = register_pm_notifier(&lb_power_notifier);

	if (!error)
		lb_hold(LB_NOT_LOADED, false);
	return error;
}

void lb_sampler_exit(void)
{
	lb_hold(LB_NOT_LOADED, true);
	unregister_pm_notifier(&lb_power_notifier);
}
