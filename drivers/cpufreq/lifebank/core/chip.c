// SPDX-License-Identifier: GPL-2.0
/* Join the policies of a chip's cores. */
#include <lifebank/chip.h>

#define DWELL_SAMPLES 64

static bool banks_boost(const struct lb_chip *chip, const struct lb_member *member)
{
	return chip->config->settings.boost == LB_BOOST_BANK && member->sample.enforced &&
	       chip->config->settings.policy != LB_MONITOR;
}

/* The highest step that the switch offers, at or under @khz. */
static u32 offered_khz(const struct lb_member *member, u32 khz)
{
	u32 step = lb_step_under(&member->steps, khz, member->control->step);

	if (member->base_steps && !member->boost_on)
		step = lb_min(step, member->base_steps - 1);
	else if (member->hidden_turbo && step && step + 1 == member->base_steps)
		step--;
	return member->steps.khz[step];
}

static void limit(const struct lb_chip *chip, struct lb_group *group, u32 khz)
{
	if (!group)
		return;
	if (group->round != chip->round)
		*group = (struct lb_group){ chip->round, khz };
	group->khz = lb_min(group->khz, khz);
}

static void vote(const struct lb_chip *chip, const struct lb_member *member)
{
	struct lb_switch *boost = member->boost;

	if (boost->round != chip->round) {
		boost->round = chip->round;
		boost->stood_ns = lb_add(boost->stood_ns, member->sample.dt_ns);
		boost->votes = 0;
		boost->unmanaged = false;
	}
	boost->unmanaged |= !banks_boost(chip, member);
	boost->votes += member->base_steps && member->control->step >= member->base_steps;
}

static void decide(const struct lb_chip *chip, struct lb_switch *boost)
{
	enum lb_want wanted = boost->votes ? LB_WANT_ON : LB_WANT_OFF;

	if (boost->unmanaged) {
		boost->wanted = LB_WANT_KEEP;
	} else if (wanted != boost->wanted &&
		   (boost->wanted == LB_WANT_KEEP || (u64)boost->stood_ns >=
		    DWELL_SAMPLES * LB_NS_PER_MS * chip->config->settings.interval_ms)) {
		boost->wanted = wanted;
		boost->stood_ns = 0;
	}
}

static void wish(const struct lb_chip *chip, struct lb_member *member)
{
	struct lb_control *control = member->control;
	u32 for_others_khz;

	control->cap_khz = member->cap_khz;
	lb_control_step(control, member->account, chip->config, &member->sample, &member->steps);
	for_others_khz = control->overspending ? 0 : U32_MAX;
	limit(chip, member->sensor, for_others_khz);
	limit(chip, member->package, for_others_khz);
	limit(chip, member->clock, control->policy == LB_MONITOR ? U32_MAX : control->cap_khz);
	if (member->boost)
		vote(chip, member);
}

static void settle(const struct lb_chip *chip, struct lb_member *member)
{
	u32 khz = member->control->cap_khz;

	if (member->boost)
		decide(chip, member->boost);
	member->cap_khz = 0;
	member->capped = false;
	member->boosting = false;
	if (!member->steps.count)
		return;
	if (member->sensor && member->control->policy != LB_MONITOR)
		khz = lb_min(khz, member->sensor->khz);
	if (member->package && member->control->policy != LB_MONITOR)
		khz = lb_min(khz, member->package->khz);
	member->control->cap_khz = offered_khz(member, khz);
	if (member->clock)
		khz = lb_min(khz, member->clock->khz);
	member->cap_khz = offered_khz(member, khz);
	member->capped = member->cap_khz < offered_khz(member, U32_MAX);
	member->boosting = member->base_steps &&
			   member->cap_khz > member->steps.khz[member->base_steps - 1];
}

void lb_chip_visit(struct lb_chip *chip, struct lb_member *member)
{
	if (chip->pass == 1)
		wish(chip, member);
	else
		settle(chip, member);
}
