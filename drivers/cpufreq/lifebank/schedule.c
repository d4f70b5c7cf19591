// SPDX-License-Identifier: GPL-2.0
/* When to sample: each interval, on one housekeeping CPU, and soon after any change. */
#include "lifebank.h"

#include <linux/sched/isolation.h>
#include <linux/suspend.h>
#include <linux/workqueue.h>

/* A change reaches the caps this soon, however long the interval is. */
#define LB_SOON_NS	(20 * LB_NS_PER_MS)

/* Idle time is too coarse to say anything about less. */
#define LB_SHORTEST_NS	LB_NS_PER_MS

static void lb_sample_work(struct work_struct *work);
static DECLARE_DELAYED_WORK(lb_work, lb_sample_work);

enum lb_hold { LB_NOT_LOADED = 1, LB_SUSPENDED = 2 };

static const struct lb_sampler *lb_sampler;
static unsigned int lb_holds = LB_NOT_LOADED;
static u64 lb_sampled_ns;
/* Something has changed that the last sample does not show. */
static bool lb_outdated;

bool lb_sampling(void)
{
	return !lb_holds;
}

static void lb_sample(u64 now_ns)
{
	lb_sampled_ns = now_ns;
	lb_outdated = false;
	lb_sampler->sample(now_ns);
}

/* Count the time up to this moment, before something changes how time is counted. */
void lb_sample_now(void)
{
	u64 now_ns = ktime_get_ns();

	lockdep_assert_held(&lb_lock);
	if (!lb_holds && now_ns - lb_sampled_ns >= LB_SHORTEST_NS)
		lb_sample(now_ns);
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

/* Sampling and caps go on only while there is no reason to hold them. */
static void lb_hold(enum lb_hold reason, bool held)
{
	mutex_lock(&lb_lock);
	if (held)
		lb_sample_now();
	lb_holds = held ? lb_holds | reason : lb_holds & ~reason;
	if (lb_holds) {
		lb_sampler->pause();
	} else {
		lb_sampler->restart();
		lb_sample(ktime_get_ns());
		lb_sample_soon();
	}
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

int lb_schedule_start(const struct lb_sampler *sampler)
{
	int error;

	lb_sampler = sampler;
	error = register_pm_notifier(&lb_power_notifier);
	if (!error)
		lb_hold(LB_NOT_LOADED, false);
	return error;
}

void lb_schedule_stop(void)
{
	lb_hold(LB_NOT_LOADED, true);
	unregister_pm_notifier(&lb_power_notifier);
}
