/* SPDX-License-Identifier: GPL-2.0 */
/* From a core's account to its cap. */
#ifndef _LIFEBANK_POLICY_H
#define _LIFEBANK_POLICY_H

#include <lifebank/account.h>

/**
 * struct lb_steps - the frequencies that a core can be capped at
 * @khz: in rising order
 * @count: how many; 0 for a core without cpufreq, whose cap is then 0
 */
struct lb_steps {
	const u32 *khz;
	u32 count;
};

/**
 * struct lb_control - a core's policy; all zeros is a new core's
 * @cap_khz: one of the steps: the top one under monitor, or if not enforced
 * @allowance: the rate that the policy aims to stay under, a ratio
 * @reserve_ns: the part of the balance that it will not spend
 * @overspending: the bank is empty, and the lowest step wears faster than income
 */
struct lb_control {
	u32 cap_khz;
	u64 allowance;
	s64 reserve_ns;
	bool overspending;
};

/*
 * Call once @sample has been charged to @account, enforced or not, so that the
 * profile learns. Settles the account's debts. The settings and @steps may
 * differ from one call to the next.
 */
void lb_control_step(struct lb_control *control, struct lb_account *account,
		     const struct lb_config *config, const struct lb_sample *sample,
		     const struct lb_steps *steps);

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
