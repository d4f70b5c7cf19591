/* SPDX-License-Identifier: GPL-2.0 */
/*
 * From the accounts of a chip's cores to their caps and their boost switches.
 *
 *	for each online core:
 *		fill in the first part of its member;
 *		lb_account_charge(member->account, config, &member->sample);
 *	for (lb_chip_begin(&chip, config); lb_chip_next_pass(&chip);)
 *		for each online core:
 *			lb_chip_visit(&chip, member);
 *
 * Then each member has its cap, and each switch says where it should stand. A
 * visit takes constant time, and the caller may sleep between two of them. The
 * cores must be the same in all passes of a round, in any order. Between rounds
 * they may come, go and change groups.
 *
 * The caller owns every structure, and all zeros is a new one.
 */
#ifndef _LIFEBANK_CHIP_H
#define _LIFEBANK_CHIP_H

#include <lifebank/policy.h>

/**
 * struct lb_group - cores that share a sensor, a heat sink or a clock
 * @round: the one that the rest is for; nothing is kept from one to the next
 * @ask: the lowest limit that one of them asks for
 * @sensor: for the first of those roles
 * @sensor.peak: the highest of their activities
 * @sensor.held_ppm: the highest lb_held_ppm() among them
 * @sensor.eager: the weight of those that did not hold themselves back
 * @sensor.sparing: and of the rest
 * @package: for the second
 * @package.peak: the highest of their activities
 * @package.activity: the sum of those, in 256ths
 * @package.cores: how many they are
 * @package.asker_mc: the temperature of the coolest that asks for a limit
 * @clock: for the third
 * @clock.held_ppm: the highest lb_held_ppm() among them
 * @clock.busy_ppm: the highest busy share
 */
struct lb_group {
	u32 round;
	struct lb_ask ask;
	union {
		struct {
			s32 peak;
			u32 held_ppm, eager, sparing;
		} sensor;
		struct {
			s32 peak;
			u32 activity, cores;
			s32 asker_mc;
		} package;
		struct {
			u32 held_ppm, busy_ppm;
		} clock;
	};
};

/* LB_WANT_KEEP: as it was found. */
enum lb_want { LB_WANT_KEEP, LB_WANT_ON, LB_WANT_OFF };

/**
 * struct lb_switch - a boost switch, of the machine or of one cpufreq policy
 * @wanted: where it should stand; this is the result, and the rest is private
 * @round: the one that the votes are for
 * @stood_ns: since @wanted last changed
 * @gain: the speed that boost would win its cores
 * @loss: the speed that hidden turbo would cost them
 * @unmanaged: some core on it is not under a cap that could pay for boost
 */
struct lb_switch {
	enum lb_want wanted;

	u32 round;
	s64 stood_ns;
	u32 gain;
	u32 loss;
	bool unmanaged;
};

/**
 * struct lb_member - a core as a part of its chip
 * @account: its wear
 * @control: its policy
 * @sample: the one just charged to @account
 * @steps: all that it has, those of boost too, however the switch stands
 * @step_uv: the voltage of each, or NULL or zeros where that is not known beforehand
 * @base_steps: how many of them need no boost; 0 if it has no boost, or base is not known
 * @hidden_turbo: while the switch is on, a cap at the last of those holds nothing back
 * @boost_on: how its switch really stands
 * @copies: it stands for this many cores, alike in all things, up to 4096; 0 counts as 1
 * @sensor: the cores that are given the same reading; NULL for one of its own
 * @package: the cores on its heat sink; NULL if it is alone there
 * @clock: the cores that run at one frequency; NULL for a clock of its own
 * @boost: its switch, or NULL
 * @cap_khz: the cap to set, the same for all on its clock; 0 without steps
 * @capped: it must be set, even if it holds only boost that is now off; if not, it may be lifted
 * @boosting: the switch is on, and the cap lets the core above its base frequency
 * @sparing: private: its own wish was the limit, and not another's
 * @wishes: private: what it wants for itself
 *
 * The caller sets the fields up to @boost, and the next three are the result.
 * A group serves in one of the three roles only. The copies of a
 * member share the groups that it has, and where it has NULL, each has its own.
 *
 * @cap_khz is always a step that the switch now offers. The core's own cap,
 * before those on its clock have their say, is in @control.
 */
struct lb_member {
	struct lb_account *account;
	struct lb_control *control;
	struct lb_sample sample;
	struct lb_steps steps;
	const u32 *step_uv;
	u32 base_steps;
	bool hidden_turbo;
	bool boost_on;
	u32 copies;
	struct lb_group *sensor;
	struct lb_group *package;
	struct lb_group *clock;
	struct lb_switch *boost;

	u32 cap_khz;
	bool capped;
	bool boosting;

	bool sparing;
	struct lb_own_wishes wishes;
};

/**
 * struct lb_chip - a round in progress; keep it from one to the next, as long as its groups
 * @config: the settings in force
 * @round: counts them
 * @pass: the number of the present one, from 1
 */
struct lb_chip {
	const struct lb_config *config;
	u32 round;
	u32 pass;
};

#define LB_CHIP_PASSES 4

static inline void lb_chip_begin(struct lb_chip *chip, const struct lb_config *config)
{
	chip->config = config;
	chip->round++;
	chip->pass = 0;
}

/* Returns false once the round is over. */
static inline bool lb_chip_next_pass(struct lb_chip *chip)
{
	return ++chip->pass <= LB_CHIP_PASSES;
}

/* This takes the place of lb_control_step(). */
void lb_chip_visit(struct lb_chip *chip, struct lb_member *member);

#endif
