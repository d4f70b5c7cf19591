// SPDX-License-Identifier: GPL-2.0
/*
 * Read each CPU's own registers without waking it. A pinned, deferrable timer
 * fires only when its CPU is awake anyway, and leaves what it reads for the
 * sampler. Even that would restart a nohz_full CPU's tick, so those get none.
 */
#include "lifebank.h"
#include "compat.h"
#include "registers.h"
#include "x86_decode.h"

#include <linux/tick.h>

/* However long the interval, so that a shorter one takes effect at once. */
#define LB_LONGEST_POLL_NS (100 * LB_NS_PER_MS)

/**
 * struct lb_poll - one CPU's timer and frequency counters
 * @timer: runs on that CPU
 * @lock: covers the rest
 * @primed: @aperf and @mperf hold a reading
 * @aperf: cycles delivered, at the last poll
 * @mperf: cycles at the base frequency, at the last poll
 * @aperf_sum: what @aperf has gained since the sampler last asked
 * @mperf_sum: the same
 */
struct lb_poll {
	struct timer_list timer;
	raw_spinlock_t lock;
	bool primed;
	u64 aperf;
	u64 mperf;
	u64 aperf_sum;
	u64 mperf_sum;
};

static DEFINE_PER_CPU(struct lb_poll, lb_polls) = {
	.lock = __RAW_SPIN_LOCK_UNLOCKED(lb_polls.lock),
};

bool lb_poll_has_counters(void)
{
	return lb_processor().has_counters;
}

static void lb_poll_counters(struct lb_poll *poll)
{
	unsigned long flags;
	u64 aperf = 0, mperf = 0;
	bool read;

	/* With interrupts off, so that nothing comes between the two reads. */
	raw_spin_lock_irqsave(&poll->lock, flags);
	read = !lb_read_msr(MSR_IA32_APERF, &aperf) && !lb_read_msr(MSR_IA32_MPERF, &mperf);
	if (read && poll->primed && aperf >= poll->aperf && mperf >= poll->mperf) {
		poll->aperf_sum += aperf - poll->aperf;
		poll->mperf_sum += mperf - poll->mperf;
	}
	poll->primed = read;
	poll->aperf = aperf;
	poll->mperf = mperf;
	raw_spin_unlock_irqrestore(&poll->lock, flags);
}

static void lb_poll(struct timer_list *timer)
{
	struct lb_poll *poll = timer_container_of(poll, timer, timer);
	bool counters = lb_poll_has_counters();

	if (counters)
		lb_poll_counters(poll);
	if (lb_intel_poll(raw_smp_processor_id()) || counters)
		mod_timer(timer,
			  jiffies + nsecs_to_jiffies(min(lb_interval_ns(), LB_LONGEST_POLL_NS)));
}

void lb_poll_start(unsigned int cpu)
{
	struct timer_list *timer = &per_cpu(lb_polls, cpu).timer;

	timer_setup(timer, lb_poll, TIMER_PINNED | TIMER_DEFERRABLE);
	if (!tick_nohz_full_cpu(cpu))
		lb_poll(timer);
}

void lb_poll_stop(unsigned int cpu)
{
	timer_delete_sync(&per_cpu(lb_polls, cpu).timer);
}

/* The counters may have been reset: by hotplug, or by suspend. */
void lb_poll_forget(unsigned int cpu)
{
	struct lb_poll *poll = &per_cpu(lb_polls, cpu);

	raw_spin_lock_irq(&poll->lock);
	poll->primed = false;
	poll->aperf_sum = 0;
	poll->mperf_sum = 0;
	raw_spin_unlock_irq(&poll->lock);
}

/* The frequency delivered since the last call, or 0 if the CPU has not said. */
u32 lb_poll_take_khz(unsigned int cpu)
{
	struct lb_poll *poll = &per_cpu(lb_polls, cpu);
	u64 aperf, mperf;

	raw_spin_lock_irq(&poll->lock);
	aperf = poll->aperf_sum;
	mperf = poll->mperf_sum;
	poll->aperf_sum = 0;
	poll->mperf_sum = 0;
	raw_spin_unlock_irq(&poll->lock);
	return mperf ? lb_delivered_khz(aperf, mperf, lb_processor().base_khz) : 0;
}
