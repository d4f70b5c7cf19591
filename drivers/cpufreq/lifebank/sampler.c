// SPDX-License-Identifier: GPL-2.0
/* What a sample does: read every core, charge it and set its cap. */
#include "lifebank.h"

#include <linux/hashtable.h>

/* A sample this much overdue, as when a virtual machine was paused, saw nothing of its interval. */
#define LB_OVERDUE_NS	(10 * LB_NS_PER_S)

static struct lb_chip lb_chip;
static struct lb_switch lb_machine_switch;

/* The first core to read each shared sensor, in this sample. */
static DEFINE_HASHTABLE(lb_readers, 5);

/* Delivered frequencies are not exact, and unknown turbo is only a token above base. */
static bool lb_above_base(const struct lb_boost *boost, u32 khz)
{
	return boost->base_khz &&
	       khz >= min(boost->base_khz + boost->base_khz / 64, boost->top_khz);
}

static void lb_read_core(struct lb_core *core, u64 now_ns, u64 dt_ns)
{
	struct lb_domain *domain = lb_core_domain(core);
	struct lb_point *point = &core->point;

	lb_activity_read(core, dt_ns, point);
	lb_source_read(core, now_ns, point);
	if (dt_ns > lb_interval_ns() + LB_OVERDUE_NS)
		point->temp_mc = LB_NO_TEMP;
	lb_watch_delivery(core);
	if (!domain)
		return;

	if (!point->voltage_uv)
		point->voltage_uv = lb_domain_voltage_uv(domain, point->freq_khz);
	if (domain->boost.on && lb_above_base(&domain->boost, point->freq_khz))
		core->boost_ns += lb_scale(dt_ns, lb_ratio_from_ppm(point->busy_ppm));
	/* The vendor warrants its own turbo, unless the user has qualified the core. */
	if (!core->qual_freq_khz && domain->boost.kind != LB_OVERDRIVE)
		point->freq_khz = min(point->freq_khz, domain->boost.stock_khz);
}

static struct lb_group *lb_sensor_group(struct lb_core *core)
{
	struct lb_core *first;

	if (!core->source.group)
		return NULL;
	hash_for_each_possible(lb_readers, first, reader, core->source.group)
		if (lb_same_sensor(&first->source, &core->source))
			return &first->sensor_group;
	hash_add(lb_readers, &core->reader, core->source.group);
	return &core->sensor_group;
}

/* Say what @core shares with others. Each group lives with the first of its CPUs. */
static void lb_place_core(struct lb_core *core, struct lb_member *member)
{
	struct lb_domain *domain = lb_core_domain(core);
	unsigned int id = lb_online_from(core->cpus)->id;

	member->sensor = lb_sensor_group(core);
	member->package = &lb_cpu(min(cpumask_first(topology_core_cpumask(id)), id))->package;
	member->steps = domain ? domain->steps : (struct lb_steps){ };
	member->step_uv = domain ? domain->step_uv : NULL;
	member->base_steps = domain ? domain->base_steps : 0;
	member->clock = NULL;
	member->boost = NULL;
	if (!domain)
		return;

	member->clock = &lb_cpu(domain->clock_cpu)->clock;
	member->hidden_turbo = domain->boost.hidden;
	member->boost_on = domain->boost.on;
	if (domain->base_steps)
		member->boost = domain->boost.own_switch ? &lb_cpu(domain->clock_cpu)->boost :
							   &lb_machine_switch;
}

static void lb_charge_core(struct lb_core *core, u64 now_ns, u64 clock_ns)
{
	struct lb_member *member = &core->member;
	u64 dt_ns = now_ns - core->sampled_ns;

	lb_core_qualify(core);
	lb_read_core(core, now_ns, dt_ns);
	core->enforced = lb_caps_wanted(core);
	core->sampled_ns = now_ns;

	member->account = &core->account;
	member->control = &core->control;
	member->sample = (struct lb_sample){ core->point, dt_ns, clock_ns, core->enforced };
	lb_place_core(core, member);
	lb_account_charge(&core->account, &lb_config, &member->sample);
	lb_sleep_guard_update(core);
}

/* Each walk takes the same time for every core, and lets other work run between them. */
static void lb_sample_cores(u64 now_ns)
{
	u64 clock_ns = ktime_get_real_ns();
	struct lb_core *core;

	lb_domains_discover();
	hash_init(lb_readers);
	lb_for_each_core(core) {
		if (lb_core_online(core))
			lb_charge_core(core, now_ns, clock_ns);
		cond_resched();
	}
	for (lb_chip_begin(&lb_chip, &lb_config); lb_chip_next_pass(&lb_chip);) {
		lb_for_each_core(core) {
			if (lb_core_online(core))
				lb_chip_visit(&lb_chip, &core->member);
			cond_resched();
		}
	}
	lb_caps_apply();
	lb_for_each_core(core) {
		lb_core_trace(core, now_ns);
		cond_resched();
	}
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
}

static const struct lb_sampler lb_sampler = {
	.sample		= lb_sample_cores,
	.restart	= lb_restart,
	.pause		= lb_caps_apply,
};

int lb_sampler_init(void)
{
	return lb_schedule_start(&lb_sampler);
}

void lb_sampler_exit(void)
{
	lb_schedule_stop();
}
