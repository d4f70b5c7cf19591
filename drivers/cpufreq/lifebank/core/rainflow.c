// SPDX-License-Identifier: GPL-2.0
/* Online rainflow counting; see rainflow.h. */
#include <lifebank/fixed.h>
#include <lifebank/rainflow.h>

/* The reversal @back places before the tip. */
static s32 *point(struct lb_rainflow *flow, u32 back)
{
	return &flow->points[flow->count - 1 - back];
}

static void forget_first(struct lb_rainflow *flow)
{
	u32 i;

	flow->count--;
	for (i = 0; i < flow->count; i++)
		flow->points[i] = flow->points[i + 1];
}

/* Move the tip out to @value, and return what that adds to its half cycle. */
static u64 extend(struct lb_rainflow *flow, s32 value, lb_damage_fn damage, const void *context)
{
	s32 *tip = point(flow, 0), base = *point(flow, 1);
	u64 before = *tip == base ? 0 : damage(context, lb_abs(*tip - base));

	*tip = value;
	return damage(context, lb_abs(value - base)) - before;
}

static bool continues(struct lb_rainflow *flow, s32 value)
{
	return flow->count > 1 && (value > *point(flow, 0)) == (*point(flow, 0) > *point(flow, 1));
}

/* Whether a swing to @value is at least as long as the one before it. */
static bool closes(struct lb_rainflow *flow, s32 value)
{
	return flow->count > 2 &&
	       lb_abs(value - *point(flow, 1)) >= lb_abs(*point(flow, 1) - *point(flow, 2));
}

u64 lb_rainflow_add(struct lb_rainflow *flow, s32 value, s32 gate,
		    lb_damage_fn damage, const void *context)
{
	u64 added = 0;

	if (!flow->count)
		flow->points[flow->count++] = value;
	if (value == *point(flow, 0))
		return 0;

	if (!continues(flow, value)) {
		if (lb_abs(value - *point(flow, 0)) < gate)
			return 0;
		if (flow->count == LB_RAINFLOW_DEPTH)
			forget_first(flow);
		flow->count++;
		*point(flow, 0) = *point(flow, 1);
	}

	while (closes(flow, value)) {
		if (flow->count == 3) {
			forget_first(flow);
		} else {
			/* Two halves make a cycle, and the swing that it interrupted goes on. */
			added += extend(flow, *point(flow, 2), damage, context);
			flow->count -= 2;
		}
	}
	return added + extend(flow, value, damage, context);
}
