// SPDX-License-Identifier: GPL-2.0
/*
 * Intel's digital thermal sensors and core voltage. Only a core can read its
 * own, but any core that is awake keeps its die's fresh, which is that of the
 * hottest spot. A sleeping core follows the die from its own last reading, and
 * an isolated one takes the die's as it is.
 */
#include "lifebank.h"
#include "registers.h"
#include "x86_decode.h"

#include <linux/slab.h>
#include <linux/smp.h>
#include <linux/tick.h>

/* The timer wheel rounds up, and softirqs wait. */
#define LB_POLL_SLACK_NS	(100 * LB_NS_PER_MS)

/* Less work than this warms nothing. */
#define LB_ASLEEP_BUSY_PPM	(LB_PPM / 50)

/* How often read_isolated may interrupt a die. */
#define LB_INTERRUPT_NS		LB_NS_PER_S

/**
 * struct lb_reading - what a poll found
 * @core_mc: LB_NO_TEMP if the read failed
 * @die_mc: at the same moment; the core's, if the die has no register
 * @voltage_uv: or 0
 * @time_ns: when, by the clock that runs on in suspend; 0 for never
 */
struct lb_reading {
	s32 core_mc;
	s32 die_mc;
	u32 voltage_uv;
	u64 time_ns;
};

/**
 * struct lb_mailbox - the last reading of a CPU or a die
 * @lock: a timer writes @reading, and the sampler reads it; the rest is the sampler's
 * @reading: the last one
 * @seen_ns: the time of the last reading that the sampler has seen
 * @worked_ns: how long its cores have been busy since then
 * @turn_ns: when a core was last sampled, or a die last considered for an interrupt
 * @interrupted: the die is read by interrupts
 */
struct lb_mailbox {
	raw_spinlock_t lock;
	struct lb_reading reading;
	u64 seen_ns;
	u64 worked_ns;
	u64 turn_ns;
	bool interrupted;
} ____cacheline_aligned;

/* By CPU, and then by die. NULL on other processors. */
static struct lb_mailbox *lb_mailboxes;

static struct lb_mailbox *lb_die_mailbox(unsigned int cpu)
{
	return &lb_mailboxes[nr_cpu_ids + min(lb_intel_die(cpu), nr_cpu_ids - 1)];
}

static void lb_post(struct lb_mailbox *mailbox, const struct lb_reading *reading)
{
	unsigned long flags;

	raw_spin_lock_irqsave(&mailbox->lock, flags);
	mailbox->reading = *reading;
	raw_spin_unlock_irqrestore(&mailbox->lock, flags);
}

static struct lb_reading lb_collect(struct lb_mailbox *mailbox)
{
	struct lb_reading reading;

	raw_spin_lock_irq(&mailbox->lock);
	reading = mailbox->reading;
	raw_spin_unlock_irq(&mailbox->lock);
	return reading;
}

/* Read the calling CPU's temperatures into a struct lb_reading, and post its die's. */
static void lb_read_here(void *result)
{
	struct lb_reading *reading = result;
	u64 target, status;

	*reading = (struct lb_reading){ LB_NO_TEMP, .time_ns = ktime_get_boottime_ns() };

	/* Each time, since TjMax moves with the performance profile on some Xeons. */
	if (lb_read_msr(MSR_IA32_TEMPERATURE_TARGET, &target))
		target = 0;
	if (!lb_read_msr(MSR_IA32_THERM_STATUS, &status) && lb_intel_status_valid(status))
		reading->core_mc = lb_intel_temp_mc(target, status);
	reading->die_mc = reading->core_mc;
	if (lb_processor().has_package_temp && !lb_read_msr(MSR_IA32_PACKAGE_THERM_STATUS, &status))
		reading->die_mc = lb_intel_temp_mc(target, status);
	if (reading->die_mc != LB_NO_TEMP)
		lb_post(lb_die_mailbox(raw_smp_processor_id()), reading);
}

/* Runs on @cpu. Returns whether there is anything to poll. */
bool lb_intel_poll(unsigned int cpu)
{
	struct lb_reading reading;
	u64 status;

	if (!lb_mailboxes)
		return false;
	lb_read_here(&reading);
	if (!lb_read_msr(MSR_IA32_PERF_STATUS, &status))
		reading.voltage_uv = lb_intel_decode_uv(status);
	lb_post(&lb_mailboxes[cpu], &reading);
	return true;
}

static u64 lb_fresh_ns(void)
{
	return 2 * lb_interval_ns() + LB_POLL_SLACK_NS;
}

static bool lb_within(const struct lb_reading *reading, u64 limit_ns)
{
	return reading->time_ns && ktime_get_boottime_ns() - reading->time_ns <= limit_ns;
}

/* The newest of its threads'. */
static struct lb_reading lb_own_reading(const struct lb_core *core)
{
	struct lb_reading each, newest = { LB_NO_TEMP };
	struct lb_cpu *cpu;

	lb_for_each_online_cpu(cpu, core) {
		each = lb_collect(&lb_mailboxes[cpu->id]);
		if (each.time_ns > newest.time_ns)
			newest = each;
	}
	return newest;
}

/* What sleeps cannot be read, but neither does it warm itself: work ages a reading, not time. */
static bool lb_slept_since(struct lb_mailbox *mailbox, const struct lb_reading *reading,
			   u64 busy_ns)
{
	mailbox->worked_ns += busy_ns;
	if (mailbox->seen_ns != reading->time_ns)
		mailbox->worked_ns = 0;
	mailbox->seen_ns = reading->time_ns;
	return reading->time_ns && mailbox->worked_ns <= lb_fresh_ns();
}

/* For a die with isolated CPUs, its first CPU that is not isolated, or else its first. */
static int lb_cpu_to_interrupt(const struct lb_mailbox *die)
{
	int id, isolated = -1, ordinary = -1;

	for_each_online_cpu(id) {
		int *first = tick_nohz_full_cpu(id) ? &isolated : &ordinary;

		if (*first < 0 && lb_cpu(id)->online && lb_die_mailbox(id) == die)
			*first = id;
	}
	return isolated >= 0 && ordinary >= 0 ? ordinary : isolated;
}

/* Returns whether the die's reading is as fresh as it can be expected to be. */
static bool lb_collect_die(struct lb_mailbox *die, u64 now_ns, struct lb_reading *reading)
{
	int id;

	*reading = lb_collect(die);
	if (lb_within(reading, lb_fresh_ns()))
		return true;
	if (!lb_config.settings.read_isolated)
		return false;

	if (now_ns - die->turn_ns >= LB_INTERRUPT_NS) {
		die->turn_ns = now_ns;
		id = lb_cpu_to_interrupt(die);
		die->interrupted = id >= 0 &&
				   !smp_call_function_single(id, lb_read_here, reading, 1);
		*reading = lb_collect(die);
	}
	return die->interrupted && lb_within(reading, LB_INTERRUPT_NS + lb_fresh_ns());
}

static u64 lb_take_busy_ns(const struct lb_core *core, struct lb_mailbox *mailbox, u64 now_ns)
{
	u64 dt_ns = min(now_ns - mailbox->turn_ns, 2 * lb_interval_ns());

	mailbox->turn_ns = now_ns;
	if (core->point.busy_ppm < LB_ASLEEP_BUSY_PPM)
		return 0;
	return lb_mul_div(dt_ns, core->point.busy_ppm, LB_PPM);
}

static s32 lb_intel_read(struct lb_core *core, u64 now_ns)
{
	struct lb_mailbox *die_mailbox = lb_die_mailbox(lb_online_from(core->cpus)->id);
	struct lb_mailbox *mailbox = &lb_mailboxes[core->cpus->id];
	u64 busy_ns = lb_take_busy_ns(core, mailbox, now_ns);
	struct lb_reading die, own = lb_own_reading(core);
	bool die_fresh = lb_collect_die(die_mailbox, now_ns, &die);
	bool die_slept = lb_slept_since(die_mailbox, &die, busy_ns);
	bool slept = lb_slept_since(mailbox, &own, busy_ns);

	if (lb_within(&own, lb_fresh_ns()))
		return own.core_mc;
	if (!die_fresh && !die_slept)
		return LB_NO_TEMP;
	if (slept && own.core_mc != LB_NO_TEMP)
		return lb_intel_asleep_mc(own.core_mc, own.die_mc, die.die_mc);
	core->source.group = (unsigned long)die_mailbox;
	return die.die_mc;
}

u32 lb_intel_voltage_uv(const struct lb_core *core)
{
	struct lb_reading reading;

	if (!lb_mailboxes)
		return 0;
	reading = lb_own_reading(core);
	return lb_within(&reading, lb_fresh_ns()) ? reading.voltage_uv : 0;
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
