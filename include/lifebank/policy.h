/* SPDX-License-Identifier: GPL-2.0 */
/* From a core's account to its cap. */
#ifndef _LIFEBANK_POLICY_H
#define _LIFEBANK_POLICY_H

#include <lifebank/ballot.h>
#include <lifebank/ceiling.h>
#include <lifebank/neighbours.h>
#include <lifebank/phase.h>
#include <lifebank/profile.h>

/**
 * struct lb_spree - where s_drm stands
 * @fallen_back: it acts as dtm, and does not run free
 * @grace_mc: how far a core that has run free may still be above dtm's temperature
 * @grace_ns: the time constant with which that runs out
 */
struct lb_spree {
	bool fallen_back;
	s32 grace_mc;
	s64 grace_ns;
};

/**
 * struct lb_control - a core's policy; all zeros is a new core's
 * @cap_khz: one of the steps: the top one under monitor, or if not enforced
 * @allowance: the rate that the policy aims to stay under, a ratio; 0 for none
 * @reserve_ns: the part of the balance that it will not spend
 * @overspending: the bank is empty, and the lowest step wears faster than income
 * @policy: the one in force at the last sample; monitor if none was enforced
 * @step: the number of the step that @cap_khz is
 * @period_ns: the length of a sample, erring on the long side
 * @top_khz: the top step at the last sample
 * @per_khz: a ratio that turns a frequency into a part of that, without dividing
 * @cycles_owed_ns: for lb_purse_open()
 * @aim: @allowance as a level
 * @plan: the level that auto's last plan allows; 0 when a new one is due
 * @heating: learned, for the regulators and the guard
 * @thermostat: holds the qualification temperature
 * @ceiling: holds max_temp_mc, and a rating's temperatures
 * @pacer: holds the allowance
 * @guard: has the last word under the banking policies
 * @neighbours: for a core that others heat
 * @ballot: for one with a boost switch
 * @spree: for s_drm
 * @phase: for p_drm and auto
 * @profile: for auto
 *
 * The first four fields are the result. The rest belongs to the policies.
 */
struct lb_control {
	u32 cap_khz;
	u64 allowance;
	s64 reserve_ns;
	bool overspending;

	s32 policy;
	u32 step;
	s64 period_ns;
	u32 top_khz;
	u64 per_khz;
	s64 cycles_owed_ns;
	s32 aim;
	s32 plan;
	struct lb_heating heating;
	struct lb_thermostat thermostat;
	struct lb_ceiling ceiling;
	struct lb_pacer pacer;
	struct lb_guard guard;
	struct lb_neighbours neighbours;
	struct lb_ballot ballot;
	struct lb_spree spree;
	struct lb_phase phase;
	struct lb_profile profile;
};

/*
 * For a core that is alone, and has no boost; chip.h is for the others.
 * Call once @sample has been charged to @account, enforced or not, so that the
 * profile learns. Settles the account's debts. The settings and @steps may
 * differ from one call to the next.
 */
void lb_control_step(struct lb_control *control, struct lb_account *account,
		     const struct lb_config *config, const struct lb_sample *sample,
		     const struct lb_steps *steps);

/**
 * struct lb_ask - the limit that a core asks for
 * @khz: a step of its own, or U32_MAX for none
 * @bars_boost: it lies above base only because the switch leaves nothing between
 */
struct lb_ask {
	u32 khz;
	bool bars_boost;
};

/**
 * struct lb_own_wishes - what a core wants for itself
 * @ask: the limit on it and its clock
 * @for_boost: it would have its switch on
 * @misses_base: it would use the base step that hidden turbo takes away
 */
struct lb_own_wishes {
	struct lb_ask ask;
	bool for_boost;
	bool misses_base;
};

/**
 * struct lb_wishes - what a core's policy wants of its chip
 * @own: for itself
 * @sensor: of the cores on its sensor
 * @package: of those on its heat sink
 */
struct lb_wishes {
	struct lb_own_wishes own;
	struct lb_ask sensor;
	struct lb_ask package;
};

/* lb_control_step() for a core in @scene. The chip layer then lowers the cap as others ask. */
void lb_control_wish(struct lb_control *control, struct lb_account *account,
		     const struct lb_config *config, const struct lb_sample *sample,
		     const struct lb_steps *steps, const struct lb_scene *scene,
		     struct lb_wishes *wishes);

/* The activity of @point, as in heating.h. */
s32 lb_control_activity(struct lb_control *control, const struct lb_point *point,
			const struct lb_steps *steps);

/* Hardware delivers a little less than it is asked. */
static inline bool lb_at_cap(const struct lb_point *point, u32 cap_khz)
{
	return !point->freq_khz || point->freq_khz >= cap_khz - (cap_khz >> 5);
}

/* The busy share of a core that ran at a cap under its top step, or else 0. */
static inline u32 lb_held_ppm(const struct lb_point *point, const struct lb_steps *steps,
			      u32 cap_khz)
{
	if (!cap_khz || !steps->count || cap_khz >= lb_top_khz(steps) || !lb_at_cap(point, cap_khz))
		return 0;
	return point->busy_ppm;
}

/* From this share on it may have wanted more, since a governor keeps some headroom. */
#define LB_HELD_PPM (LB_PPM * 3 / 4)

/* The most that lb_profile_pack() writes. */
#define LB_PROFILE_BYTES 3072

/* Store what @control has learned, for the ledger. Returns the size. */
u32 lb_profile_pack(const struct lb_control *control, u8 *bytes);

/* Returns 0, or -EBADMSG with @control as it was. A size of 0 holds nothing. */
int lb_profile_unpack(struct lb_control *control, const u8 *bytes, u32 size);

/*
 * The governor's rule: the frequency to ask for when the work done lately would
 * just fill @demand_khz. The caller keeps it within the limits.
 */
static inline u32 lb_demand_khz(u32 demand_khz, u32 headroom_percent)
{
	return demand_khz + demand_khz / 100 * headroom_percent;
}

#endif
