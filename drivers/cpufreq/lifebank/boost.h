/* SPDX-License-Identifier: GPL-2.0 */
/* The frequencies that a cpufreq policy offers only while its boost switch is on. */
#ifndef _LIFEBANK_BOOST_H
#define _LIFEBANK_BOOST_H

#include <linux/cpufreq.h>

/* Turbo is warranted, and so is stock. Overdrive, a boost entry in a table, is not. */
enum lb_boost_kind { LB_NO_BOOST, LB_TURBO, LB_OVERDRIVE };

/**
 * struct lb_turbo - what a processor says of itself, however its switch stands
 * @base_khz: its highest frequency without turbo; 0 if it does not say
 * @top_khz: its highest with turbo
 * @one_step: a limit between the two holds nothing back
 */
struct lb_turbo {
	u32 base_khz;
	u32 top_khz;
	bool one_step;
};

/**
 * struct lb_boost - a policy's boost
 * @kind: which it has
 * @hidden: it hides in the table's highest entry, where no cap can hold it back
 * @own_switch: the policy has a switch of its own, beside the machine's
 * @on: how the switch stands; true where there is none
 * @base_khz: the highest frequency without boost, or 0 if that is not known
 * @top_khz: the highest with it
 * @stock_khz: the highest that the vendor warrants
 * @max_khz: the driver's cpuinfo.max_freq when these were worked out
 * @highest_khz: the highest that it has been
 * @turbo: the processor's own account, if the driver's agrees with it
 */
struct lb_boost {
	enum lb_boost_kind kind;
	bool hidden;
	bool own_switch;
	bool on;
	u32 base_khz;
	u32 top_khz;
	u32 stock_khz;
	u32 max_khz;
	u32 highest_khz;
	struct lb_turbo turbo;
};

/* turbo.c */
struct lb_turbo lb_turbo_ask(unsigned int cpu);

/* boost.c */
void lb_boost_survey(struct lb_boost *boost, struct cpufreq_policy *policy);
void lb_boost_watch(struct lb_boost *boost, const struct cpufreq_policy *policy);

/* The highest frequency that the switch now offers. */
static inline u32 lb_boost_offered_khz(const struct lb_boost *boost)
{
	return boost->on ? boost->top_khz : boost->base_khz;
}

/* The lowest limit that holds nothing back. */
static inline u32 lb_boost_uncapped_khz(const struct lb_boost *boost)
{
	return boost->hidden ? boost->base_khz : min(lb_boost_offered_khz(boost), boost->max_khz);
}

#endif
