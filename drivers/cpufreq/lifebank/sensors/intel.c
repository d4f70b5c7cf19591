// SPDX-License-Identifier: GPL-2.0
/*
 * Intel's digital thermal sensors and core voltage. Only a core can read its
 * own, so one that is idle or isolated borrows its package's temperature, which
 * is that of the hottest spot and which any core that is awake keeps fresh.
 */
#include "lifebank.h"
#include "compat.h"
#include "registers.h"
#include "x86_decode.h"

#include <linux/slab.h>

/* The timer wheel rounds up, and softirqs wait. */
#define LB_POLL_SLACK_NS	(100 * LB_NS_PER_MS)

/* A package that sleeps whole cannot be read, but neither is it warming itself. */
#define LB_ASLEEP_NS		(60 * LB_NS_PER_S)
#define LB_ASLEEP_BUSY_PPM	(LB_PPM / 50)

/**
 * struct lb_reading - what a poll found
 * @temp_mc: LB_NO_TEMP if the read failed
 * @voltage_uv: or 0
 * @time_ns: when, by the clock that runs on in suspend; 0 for never
 */
struct lb_reading {
	s32 temp_mc;
	u32 voltage_uv;
	u64 time_ns;
};

struct lb_mailbox {
	raw_spinlock_t lock;	/* a timer writes @reading, and the sampler reads it */
	struct lb_reading reading;
} ____cacheline_aligned;

/* By CPU, and then by logical package. NULL on other processors. */
static struct lb_mailbox *lb_mailboxes;

static struct lb_mailbox *lb_package_mailbox(unsigned int cpu)
{
	return &lb_mailboxes[nr_cpu_ids + min_t(u32, topology_logical_package_id(cpu),
						nr_cpu_ids - 1)];
}

static void lb_post(struct lb_mailbox *mailbox, const struct lb_reading *reading)
{
	unsigned long flags;

	raw_spin_lock_irqsave(&mailbox->lock, flags);
	mailbox->reading = *reading;
	raw_spin_unlock_irqrestore(&mailbox->lock, flags);
}

/* Fetch the last reading, if it is no older than @limit_ns. */
static bool lb_collect(struct lb_mailbox *mailbox, u64 limit_ns, struct lb_reading *reading)
{
	raw_spin_lock_irq(&mailbox->lock);
	*reading = mailbox->reading;
	raw_spin_unlock_irq(&mailbox->lock);
	return reading->time_ns && ktime_get_boottime_ns() - reading->time_ns <= limit_ns;
}

/* Runs on @cpu. Returns whether there is anything to poll. */
bool lb_intel_poll(unsigned int cpu)
{
	struct lb_reading reading = { LB_NO_TEMP, 0, ktime_get_boottime_ns() };
	u64 target, status;

	if (!lb_mailboxes)
		return false;

	/* Each time, since TjMax moves with the performance profile on some Xeons. */
	if (lb_read_msr(MSR_IA32_TEMPERATURE_TARGET, &target))
		target = 0;
	if (!lb_read_msr(MSR_IA32_THERM_STATUS, &status) && lb_intel_status_valid(status))
		reading.temp_mc = lb_intel_temp_mc(target, status);
	if (!lb_read_msr(MSR_IA32_PERF_STATUS, &status))
		reading.voltage_uv = lb_intel_decode_uv(status);
	lb_post(&lb_mailboxes[cpu], &reading);

	if (lb_processor().has_package_temp && !lb_read_msr(MSR_IA32_PACKAGE_THERM_STATUS, &status))
		reading.temp_mc = lb_intel_temp_mc(target, status);
	if (reading.temp_mc != LB_NO_TEMP)
		lb_post(lb_package_mailbox(cpu), &reading);
	return true;
}

static u64 lb_fresh_ns(void)
{
	return 2 * lb_interval_ns() + LB_POLL_SLACK_NS;
}

static bool lb_own_reading(const struct lb_core *core, struct lb_reading *reading)
{
	struct lb_cpu *cpu;

	lb_for_each_online_cpu(cpu, core)
		if (lb_collect(&lb_mailboxes[cpu->id], lb_fresh_ns(), reading))
			return true;
	return false;
}

static s32 lb_intel_read(struct lb_core *core, u64 now_ns)
{
	bool asleep = core->point.busy_ppm < LB_ASLEEP_BUSY_PPM;
	struct lb_reading reading;

	if (lb_own_reading(core, &reading) ||
	    lb_collect(lb_package_mailbox(lb_online_from(core->cpus)->id),
		       asleep ? LB_ASLEEP_NS : lb_fresh_ns(), &reading))
		return reading.temp_mc;
	return LB_NO_TEMP;
}

u32 lb_intel_voltage_uv(const struct lb_core *core)
{
	struct lb_reading reading;

	return lb_mailboxes && lb_own_reading(core, &reading) ? reading.voltage_uv : 0;
}

static int lb_intel_init(void)
{
	struct lb_processor processor = lb_processor();
	unsigned int i;
	u64 target;

	/* Without TjMax a distance under it says nothing, and we do not guess. */
	if (!processor.intel || !processor.has_core_temp ||
	    lb_read_msr(MSR_IA32_TEMPERATURE_TARGET, &target) ||
	    lb_intel_temp_mc(target, 0) == LB_NO_TEMP)
		return -ENODEV;

	lb_mailboxes = kvcalloc(2 * nr_cpu_ids, sizeof(*lb_mailboxes), GFP_KERNEL);
	if (!lb_mailboxes)
		return -ENOMEM;
	for (i = 0; i < 2 * nr_cpu_ids; i++)
		raw_spin_lock_init(&lb_mailboxes[i].lock);
	return 0;
}

static void lb_intel_exit(void)
{
	kvfree(lb_mailboxes);
}

const struct lb_sensor lb_intel_sensor = {
	.name	= "intel",
	.init	= lb_intel_init,
	.exit	= lb_intel_exit,
	.serves	= lb_serves_all,
	.read	= lb_intel_read,
};
