/* SPDX-License-Identifier: GPL-2.0 */
/* What tells the policies apart. */
#ifndef _LIFEBANK_RULES_H
#define _LIFEBANK_RULES_H

#include <lifebank/policy.h>

/* The time from one fresh reading of the sensor to the next. */
static inline s64 lb_reading_ns(const struct lb_control *control, const struct lb_view *view)
{
	return view->period_ns * (1 + control->heating.delay);
}

/* Whether it minds the balance. */
bool lb_policy_banks(s32 policy);

/*
 * The number of the step that the policy in force wants; that is not monitor.
 * @funds_ns is what may be spent above the reserve, and may be negative.
 */
u32 lb_rule_step(struct lb_control *control, const struct lb_view *view, s64 funds_ns);

#endif
