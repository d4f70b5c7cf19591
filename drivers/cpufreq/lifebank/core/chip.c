// SPDX-License-Identifier: GPL-2.0
/*
 * The four passes of a round: sum up the work of each group, let each core's
 * policy wish, hold each core to the wishes of its neighbours and count its vote,
 * and read off the results.
 */
#include <lifebank/chip.h>

/* A busy core's weight is about 64, and an idle one's 1. */
#define WEIGHT_SHIFT	14

/* Activities are summed with this many bits less, so that thousands fit. */
#define SUM_SHIFT	8

/* A core that is this much cooler than another is not what keeps that one hot. */
#define BLAMELESS_MC	25000

/* The switch moves when one side outweighs the other by a quarter. */
#define MAJORITY_SHIFT	2

static u32 copies(const struct lb_member *member)
{
	return member->copies ?: 1;
}

static u32 weight(const struct lb_member *member)
{
	return copies(member) * (1 + (member->sample.point.busy_ppm >> WEIGHT_SHIFT));
}

static bool has_boost(const struct lb_member *member)
{
	return member->base_steps && member->base_steps < member->steps.count;
}

static bool is_managed(const struct lb_chip *chip, const struct lb_member *member)
{
	const struct lb_settings *settings = &chip->config->settings;

	return settings->boost == LB_BOOST_BANK && settings->policy != LB_MONITOR &&
	       member->sample.enforced;
}

static bool banks_boost(const struct lb_chip *chip, const struct lb_member *member)
{
	return member->boost && has_boost(member) && is_managed(chip, member);
}

/* Boost that is off, and not ours to turn on, is no part of what a policy plans with. */
static struct lb_steps steps_in_reach(const struct lb_chip *chip, const struct lb_member *member)
{
	if (has_boost(member) && !member->boost_on && !banks_boost(chip, member))
		return (struct lb_steps){ member->steps.khz, member->base_steps };
	return member->steps;
}

/* The highest step at or under @khz that a switch offers while it is @on, or else the lowest. */
static u32 offered(const struct lb_member *member, u32 khz, bool on)
{
	u32 step = lb_step_under(&member->steps, khz, member->control->step);

	if (!has_boost(member))
		return step;
	if (!on)
		return lb_min(step, member->base_steps - 1);
	if (member->hidden_turbo && step + 1 == member->base_steps)
		return step ? step - 1 : 1;
	return step;
}

static void open_group(const struct lb_chip *chip, struct lb_group *group)
{
	if (group->round != chip->round)
		*group = (struct lb_group){ .round = chip->round, .ask.khz = U32_MAX };
}

static void open_switch(const struct lb_chip *chip, const struct lb_member *member)
{
	struct lb_switch *boost = member->boost;

	if (boost->round != chip->round)
		*boost = (struct lb_switch){
			.wanted = boost->wanted, .round = chip->round,
			.stood_ns = lb_add(boost->stood_ns, member->sample.dt_ns),
		};
	boost->unmanaged |= !is_managed(chip, member);
}

static void gather(const struct lb_chip *chip, struct lb_member *member)
{
	struct lb_group *sensor = member->sensor, *sink = member->package, *clock = member->clock;
	const struct lb_point *point = &member->sample.point;
	struct lb_steps steps = steps_in_reach(chip, member);
	u32 held_ppm = lb_held_ppm(point, &steps, member->cap_khz);
	s32 activity = sensor || sink ? lb_control_activity(member->control, point, &steps) : 0;

	if (sensor) {
		open_group(chip, sensor);
		sensor->sensor.peak = lb_max(sensor->sensor.peak, activity);
		sensor->sensor.held_ppm = lb_max(sensor->sensor.held_ppm, held_ppm);
		if (member->sparing)
			sensor->sensor.sparing += weight(member);
		else
			sensor->sensor.eager += weight(member);
	}
	if (sink) {
		open_group(chip, sink);
		sink->package.peak = lb_max(sink->package.peak, activity);
		sink->package.activity += (activity >> SUM_SHIFT) * copies(member);
		sink->package.cores += copies(member);
		sink->package.asker_mc = LB_TEMP_MAX_MC;
	}
	if (clock) {
		open_group(chip, clock);
		clock->clock.held_ppm = lb_max(clock->clock.held_ppm, held_ppm);
		clock->clock.busy_ppm = lb_max(clock->clock.busy_ppm, point->busy_ppm);
	}
	if (member->boost)
		open_switch(chip, member);
}

static void set_scene(const struct lb_chip *chip, const struct lb_member *member,
		      struct lb_scene *scene)
{
	const struct lb_group *sensor = member->sensor, *sink = member->package;
	const struct lb_group *clock = member->clock;

	*scene = (struct lb_scene){
		.cap_khz = member->cap_khz,
		.clock_busy_ppm = clock ? clock->clock.busy_ppm : member->sample.point.busy_ppm,
		.step_uv = member->step_uv && member->step_uv[0] ? member->step_uv : NULL,
	};
	if (member->sparing)
		scene->others_held_ppm = lb_max(sensor ? sensor->sensor.held_ppm : 0,
						clock ? clock->clock.held_ppm : 0);
	if (sensor) {
		scene->shares_sensor = true;
		scene->sensor_held = sensor->sensor.held_ppm >= LB_HELD_PPM;
		scene->sensor_activity = sensor->sensor.peak;
		if (sensor->sensor.eager && sensor->sensor.sparing)
			scene->crowd = lb_level_of(sensor->sensor.eager, sensor->sensor.sparing);
	}
	if (sink && sink->package.cores > 1) {
		scene->shares_package = true;
		scene->package_peak = sink->package.peak;
		scene->package_activity = sink->package.activity / sink->package.cores << SUM_SHIFT;
	}
	if (has_boost(member)) {
		scene->base_steps = member->base_steps;
		scene->hidden_turbo = member->hidden_turbo;
		scene->boost_on = member->boost_on;
		scene->banks_boost = banks_boost(chip, member);
	}
	if (scene->banks_boost)
		scene->boost_wanted = member->boost->wanted == LB_WANT_KEEP ?
				      member->boost_on : member->boost->wanted == LB_WANT_ON;
}

static void lower(struct lb_ask *ask, const struct lb_ask *other)
{
	ask->khz = lb_min(ask->khz, other->khz);
	ask->bars_boost |= other->bars_boost;
}

static void wish(const struct lb_chip *chip, struct lb_member *member)
{
	struct lb_steps steps = steps_in_reach(chip, member);
	struct lb_group *sink = member->package;
	struct lb_wishes wishes;
	struct lb_scene scene;

	set_scene(chip, member, &scene);
	lb_control_wish(member->control, member->account, chip->config, &member->sample, &steps,
			&scene, &wishes);
	member->wishes = wishes.own;
	if (member->sensor)
		lower(&member->sensor->ask, &wishes.sensor);
	if (sink && wishes.package.khz < U32_MAX) {
		lower(&sink->ask, &wishes.package);
		sink->package.asker_mc = lb_min(sink->package.asker_mc,
						member->sample.point.temp_mc);
	}
	if (member->clock)
		lower(&member->clock->ask, &wishes.own.ask);
}

/* What is at stake between the step at @khz and the next, in about 16 MHz a unit. */
static u32 stake(const struct lb_member *member, const u32 *khz)
{
	return weight(member) * lb_clamp((khz[1] - khz[0]) >> 14, 1, U8_MAX);
}

/* A core whose boost another bars has nothing to gain, and as much to lose as that one. */
static void vote(const struct lb_member *member, const struct lb_ask *others)
{
	const u32 *base = &member->steps.khz[member->base_steps - 1];

	if (member->wishes.for_boost && !others->bars_boost && others->khz > *base)
		member->boost->gain += stake(member, base);
	else if (member->wishes.misses_base && others->khz >= base[-1])
		member->boost->loss += stake(member, base - 1);
}

static bool may_heat_asker(const struct lb_member *member)
{
	return member->account->blind ||
	       member->sample.point.temp_mc >= member->package->package.asker_mc - BLAMELESS_MC;
}

static void yield_to_others(const struct lb_chip *chip, struct lb_member *member)
{
	struct lb_ask *own = &member->wishes.ask, others = { .khz = U32_MAX };
	struct lb_control *control = member->control;

	if (control->policy == LB_MONITOR) {
		member->sparing = false;
	} else {
		if (member->sensor)
			lower(&others, &member->sensor->ask);
		if (member->package && may_heat_asker(member))
			lower(&others, &member->package->ask);
		member->sparing = own->khz < U32_MAX && own->khz <= others.khz;
		lower(own, &others);
	}
	if (member->steps.count) {
		control->step = offered(member, own->khz, member->boost_on);
		control->cap_khz = member->steps.khz[control->step];
	}
	if (member->clock) {
		lower(&others, &member->clock->ask);
		lower(&member->clock->ask, own);
	}
	if (banks_boost(chip, member))
		vote(member, &others);
}

static void decide(const struct lb_chip *chip, struct lb_switch *boost)
{
	enum lb_want wanted = boost->wanted;

	if (boost->unmanaged) {
		boost->wanted = LB_WANT_KEEP;
		return;
	}
	if (wanted != LB_WANT_KEEP && boost->stood_ns < lb_dwell_ns(chip->config))
		return;
	if (wanted == LB_WANT_ON)
		wanted = boost->gain > boost->loss - (boost->loss >> MAJORITY_SHIFT) ? LB_WANT_ON :
										       LB_WANT_OFF;
	else
		wanted = boost->gain > boost->loss + (boost->loss >> MAJORITY_SHIFT) ? LB_WANT_ON :
										       LB_WANT_OFF;
	if (wanted != boost->wanted)
		boost->stood_ns = 0;
	boost->wanted = wanted;
}

/* Hidden turbo that is about to come on would carry a cap at base along with it. */
static bool turbo_is_due(const struct lb_chip *chip, const struct lb_member *member)
{
	return member->hidden_turbo && member->boost && member->boost->wanted == LB_WANT_ON &&
	       member->boost->stood_ns < lb_dwell_ns(chip->config);
}

static void settle(const struct lb_chip *chip, struct lb_member *member)
{
	u32 khz = member->clock ? member->clock->ask.khz : member->wishes.ask.khz, step;
	bool on = member->boost_on;

	if (member->boost)
		decide(chip, member->boost);
	member->sparing &= khz == member->wishes.ask.khz;
	if (!member->steps.count) {
		member->cap_khz = 0;
		member->capped = false;
		member->boosting = false;
		return;
	}
	step = offered(member, khz, on);
	if (!on && turbo_is_due(chip, member))
		step = lb_min(step, offered(member, khz, true));
	member->cap_khz = member->steps.khz[step];
	member->capped = khz < lb_top_khz(&member->steps);
	member->boosting = has_boost(member) && step >= member->base_steps;
}

void lb_chip_visit(struct lb_chip *chip, struct lb_member *member)
{
	static void (*const passes[LB_CHIP_PASSES])(const struct lb_chip *, struct lb_member *) = {
		gather, wish, yield_to_others, settle,
	};

	passes[chip->pass - 1](chip, member);
}
