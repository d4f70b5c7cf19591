// SPDX-License-Identifier: GPL-2.0
/*
 * The governor follows demand inside the policy's limits, and knows nothing of
 * wear: the cap arrives as one of those limits. The scheduler calls it, so it
 * has no timer and never wakes an idle CPU. It wakes a worker only to change
 * the frequency of a driver that cannot switch fast.
 */
#include "lifebank.h"

#include <linux/irq_work.h>
#include <linux/kernel_stat.h>
#include <linux/module.h>
#include <linux/sched/cpufreq.h>
#include <linux/slab.h>
#include <linux/tick.h>

/* A CPU this busy hides its true demand, and gets all that it may have. */
#define LB_SATURATED_PERCENT	95

/* Load that rises this much may be the front of a burst, and gets a second look soon. */
#define LB_RISING_PERCENT	15

/*
 * A task that waits for I/O between bits of work runs as fast as its CPU does,
 * however idle that looks. So its waits count as work, up to this many times
 * the work itself. Beyond that, a higher step would win it under 2%.
 */
#define LB_WAIT_PER_WORK	64

/*
 * A lower step is taken once it would have done for this many looks in a row.
 * A sleep is one look however long it is, so a burst wakes at the step that the
 * last one ended on. Looks that far apart need be only two, after this long.
 */
#define LB_CALM_LOOKS		8
#define LB_CALM_NS		(2 * NSEC_PER_SEC)

/**
 * struct lb_governor - the governor's state for one cpufreq policy
 * @policy: that policy
 * @update_lock: lets one of its CPUs at a time decide
 * @delay_ns: the least time that its driver wants between changes
 * @due_ns: the scheduler's clock at which the next decision may come
 * @window_start: the start of the time that it looks back on
 * @load_percent: the load in the window before
 * @target_khz: the last frequency chosen
 * @calm_start: when the looks began that a lower one would have done for
 * @calm_looks: their number
 * @calm_khz: the highest that they wanted
 * @limits_changed: the next decision must reach the driver, even if it is the same
 * @irq_work: leaves the scheduler's context, to queue @work
 * @work: calls a driver that sleeps
 * @driver_lock: held around calls to that driver
 */
struct lb_governor {
	struct cpufreq_policy *policy;
	raw_spinlock_t update_lock;
	u64 delay_ns;
	u64 due_ns;
	ktime_t window_start;
	unsigned int load_percent;
	unsigned int target_khz;
	ktime_t calm_start;
	unsigned int calm_looks;
	unsigned int calm_khz;
	bool limits_changed;
	struct irq_work irq_work;
	struct work_struct work;
	struct mutex driver_lock;	/* orders @work against a change of limits */
};

/**
 * struct lb_governor_cpu - the governor's state for one CPU
 * @hook: the scheduler's way in
 * @governor: of its policy
 * @idle_us: its idle time at the start of the window
 * @iowait_us: the part of that spent waiting for I/O, when last asked
 * @woke_from_io: a task has done so on it in this window
 */
struct lb_governor_cpu {
	struct update_util_data hook;
	struct lb_governor *governor;
	u64 idle_us;
	u64 iowait_us;
	bool woke_from_io;
};

static DEFINE_PER_CPU(struct lb_governor_cpu, lb_governor_cpus);

static s64 lb_take_busy_us(unsigned int id, s64 window_us)
{
	struct lb_governor_cpu *cpu = &per_cpu(lb_governor_cpus, id);
	u64 iowait_us, idle_us = get_cpu_idle_time(id, NULL, 0);
	s64 busy_us = window_us - clamp_t(s64, idle_us - cpu->idle_us, 0, window_us);

	cpu->idle_us = idle_us;
	if (!READ_ONCE(cpu->woke_from_io))
		return busy_us;

	WRITE_ONCE(cpu->woke_from_io, false);
	iowait_us = get_cpu_iowait_time_us(id, NULL);
	busy_us += clamp_t(s64, iowait_us - cpu->iowait_us, 0, LB_WAIT_PER_WORK * busy_us);
	cpu->iowait_us = iowait_us;
	return min(busy_us, window_us);
}

/* Close the window, and return the busy share of the busiest CPU in it. */
static unsigned int lb_take_load_percent(struct lb_governor *governor)
{
	ktime_t now = ktime_get();
	s64 window_us = max_t(s64, ktime_us_delta(now, governor->window_start), 1);
	s64 busy_us = 0;
	unsigned int id;

	governor->window_start = now;
	for_each_cpu(id, governor->policy->cpus)
		busy_us = max(busy_us, lb_take_busy_us(id, window_us));
	return DIV64_U64_ROUND_UP(100 * busy_us, window_us);
}

static bool lb_load_rising(const struct lb_governor *governor, unsigned int load)
{
	return load < LB_SATURATED_PERCENT && load >= governor->load_percent + LB_RISING_PERCENT;
}

/* The lowest step that would do the window's work with @headroom to spare. */
static unsigned int lb_fitting_khz(struct cpufreq_policy *policy, unsigned int load,
				   unsigned int headroom)
{
	unsigned int khz = lb_cpu_true_khz(lb_cpu(policy->cpu), READ_ONCE(policy->cur));

	khz = load < LB_SATURATED_PERCENT ? lb_demand_khz(khz / 100 * load, headroom) : UINT_MAX;
	return cpufreq_driver_resolve_freq(policy, khz);
}

static bool lb_calm_long_enough(const struct lb_governor *governor)
{
	return governor->calm_looks >= LB_CALM_LOOKS ||
	       (governor->calm_looks >= 2 &&
		ktime_sub(governor->window_start, governor->calm_start) >= LB_CALM_NS);
}

/* Go up at once when half the headroom is used, and down only after a calm. */
static unsigned int lb_choose_khz(struct lb_governor *governor, unsigned int load)
{
	unsigned int headroom = READ_ONCE(lb_config.settings.headroom_percent);
	struct cpufreq_policy *policy = governor->policy;
	unsigned int khz = lb_fitting_khz(policy, load, headroom), now_khz = governor->target_khz;

	if (khz >= now_khz) {
		governor->calm_looks = 0;
		if (khz == now_khz || lb_fitting_khz(policy, load, headroom / 2) > now_khz)
			return khz;
		return now_khz;
	}

	if (!governor->calm_looks++) {
		governor->calm_start = governor->window_start;
		governor->calm_khz = 0;
	}
	governor->calm_khz = max(governor->calm_khz, khz);
	if (!lb_calm_long_enough(governor))
		return now_khz;
	governor->calm_looks = 0;
	return governor->calm_khz;
}

static void lb_decide(struct lb_governor *governor, u64 time_ns)
{
	bool forced = READ_ONCE(governor->limits_changed);
	bool slept = time_ns > governor->due_ns + 2 * TICK_NSEC;
	unsigned int khz, load = lb_take_load_percent(governor);
	bool rising = lb_load_rising(governor, load);
	/* Two ticks as under ondemand, or one; a little short, so that a tick is not missed. */
	u64 window_ns = (rising || slept ? 1 : 2) * TICK_NSEC - TICK_NSEC / 8;

	WRITE_ONCE(governor->due_ns, time_ns + window_ns);
	governor->load_percent = load;
	if (forced) {
		WRITE_ONCE(governor->limits_changed, false);
		/* Clear the flag before reading the limits; pairs with lb_governor_limits(). */
		smp_mb();
	} else if (rising && governor->delay_ns > window_ns) {
		/* A small step now would put off the large one that the next look may want. */
		return;
	}

	khz = lb_choose_khz(governor, load);
	if (forced || khz != governor->target_khz)
		khz = cpufreq_driver_resolve_freq(governor->policy, khz);
	if (khz == governor->target_khz && !forced)
		return;
	/* The driver's delay, 10 ms for most on 6.1, is between changes and not between looks. */
	WRITE_ONCE(governor->due_ns, time_ns + max(window_ns, governor->delay_ns));
	WRITE_ONCE(governor->target_khz, khz);
	if (governor->policy->fast_switch_enabled)
		cpufreq_driver_fast_switch(governor->policy, khz);
	else
		irq_work_queue(&governor->irq_work);
}

/*
 * The scheduler also calls on behalf of other CPUs, and for a nohz_full one
 * that runs a single task it calls in no other way. A worker can act from
 * anywhere, as long as the CPU that queues it is not on its way out.
 */
static bool lb_can_act_here(const struct cpufreq_policy *policy)
{
	unsigned int here = smp_processor_id();

	if (cpumask_test_cpu(here, policy->cpus))
		return true;
	return cpu_active(here) &&
	       (!policy->fast_switch_enabled || policy->dvfs_possible_from_any_cpu);
}

static bool lb_decision_due(const struct lb_governor *governor, u64 time_ns)
{
	return time_ns >= READ_ONCE(governor->due_ns);
}

static void lb_update(struct update_util_data *hook, u64 time_ns, unsigned int flags)
{
	struct lb_governor_cpu *cpu = container_of(hook, struct lb_governor_cpu, hook);
	struct lb_governor *governor = cpu->governor;

	if (flags & SCHED_CPUFREQ_IOWAIT)
		WRITE_ONCE(cpu->woke_from_io, true);
	if (!lb_decision_due(governor, time_ns) || !lb_can_act_here(governor->policy) ||
	    !raw_spin_trylock(&governor->update_lock))
		return;
	if (lb_decision_due(governor, time_ns))
		lb_decide(governor, time_ns);
	raw_spin_unlock(&governor->update_lock);
}

static void lb_irq_work(struct irq_work *irq_work)
{
	struct lb_governor *governor = container_of(irq_work, struct lb_governor, irq_work);

	queue_work(system_highpri_wq, &governor->work);
}

static void lb_switch_work(struct work_struct *work)
{
	struct lb_governor *governor = container_of(work, struct lb_governor, work);

	mutex_lock(&governor->driver_lock);
	__cpufreq_driver_target(governor->policy, READ_ONCE(governor->target_khz),
				CPUFREQ_RELATION_L);
	mutex_unlock(&governor->driver_lock);
}

/* Selecting the governor is what turns caps on, unless enforce is "all". */
static void lb_set_governed(const struct cpufreq_policy *policy, bool governed)
{
	unsigned int id;

	mutex_lock(&lb_lock);
	for_each_cpu(id, policy->related_cpus)
		lb_cpu(id)->governed = governed;
	lb_caps_apply();
	lb_sample_soon();
	mutex_unlock(&lb_lock);
}

/* A nohz_full CPU may never call in, and then only a worker could bring it a cap. */
static bool lb_can_switch_fast(const struct cpufreq_policy *policy)
{
	unsigned int id;

	for_each_cpu(id, policy->related_cpus)
		if (tick_nohz_full_cpu(id))
			return policy->dvfs_possible_from_any_cpu;
	return true;
}

static int lb_governor_select(struct cpufreq_policy *policy)
{
	struct lb_governor *governor = kzalloc(sizeof(*governor), GFP_KERNEL);

	if (!governor)
		return -ENOMEM;
	governor->policy = policy;
	governor->delay_ns = (u64)cpufreq_policy_transition_delay_us(policy) * NSEC_PER_USEC;
	raw_spin_lock_init(&governor->update_lock);
	init_irq_work(&governor->irq_work, lb_irq_work);
	INIT_WORK(&governor->work, lb_switch_work);
	mutex_init(&governor->driver_lock);

	policy->governor_data = governor;
	if (lb_can_switch_fast(policy))
		cpufreq_enable_fast_switch(policy);
	lb_set_governed(policy, true);
	return 0;
}

static void lb_governor_deselect(struct cpufreq_policy *policy)
{
	struct lb_governor *governor = policy->governor_data;

	lb_set_governed(policy, false);
	cpufreq_disable_fast_switch(policy);
	policy->governor_data = NULL;
	mutex_destroy(&governor->driver_lock);
	kfree(governor);
}

static int lb_governor_start(struct cpufreq_policy *policy)
{
	struct lb_governor *governor = policy->governor_data;
	unsigned int id;

	governor->due_ns = 0;
	governor->target_khz = policy->cur;
	lb_take_load_percent(governor);
	for_each_cpu(id, policy->cpus) {
		struct lb_governor_cpu *cpu = &per_cpu(lb_governor_cpus, id);

		cpu->governor = governor;
		cpufreq_add_update_util_hook(id, &cpu->hook, lb_update);
	}
	return 0;
}

static void lb_governor_stop(struct cpufreq_policy *policy)
{
	struct lb_governor *governor = policy->governor_data;
	unsigned int id;

	for_each_cpu(id, policy->cpus)
		cpufreq_remove_update_util_hook(id);
	synchronize_rcu();
	irq_work_sync(&governor->irq_work);
	cancel_work_sync(&governor->work);
}

static void lb_governor_limits(struct cpufreq_policy *policy)
{
	struct lb_governor *governor = policy->governor_data;

	if (!policy->fast_switch_enabled) {
		mutex_lock(&governor->driver_lock);
		cpufreq_policy_apply_limits(policy);
		mutex_unlock(&governor->driver_lock);
	}
	/* Publish the limits before the flag; pairs with lb_decide(). */
	smp_wmb();
	WRITE_ONCE(governor->limits_changed, true);
}

static struct cpufreq_governor lb_governor = {
	.name	= "lifebank",
	.owner	= THIS_MODULE,
	/* Without the second, HWP takes a target for a floor. */
	.flags	= CPUFREQ_GOV_DYNAMIC_SWITCHING | CPUFREQ_GOV_STRICT_TARGET,
	.init	= lb_governor_select,
	.exit	= lb_governor_deselect,
	.start	= lb_governor_start,
	.stop	= lb_governor_stop,
	.limits	= lb_governor_limits,
};

#if defined(CONFIG_CPU_FREQ_DEFAULT_GOV_LIFEBANK) && !defined(MODULE)
struct cpufreq_governor *cpufreq_default_governor(void)
{
	return &lb_governor;
}
#endif

int lb_governor_init(void)
{
	return cpufreq_register_governor(&lb_governor);
}

void lb_governor_exit(void)
{
	cpufreq_unregister_governor(&lb_governor);
}
