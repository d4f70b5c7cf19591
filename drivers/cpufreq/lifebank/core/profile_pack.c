// SPDX-License-Identifier: GPL-2.0
/*
 * What a core has learned, as its record in the ledger holds it:
 *
 *	offset	bytes
 *	0	1		layout, 1
 *	1	8		for how long it has learned, in nanoseconds
 *	9	8		the length of a hot phase, in nanoseconds
 *	17	10 x 4		the mean of each fact
 *	57	3 x 4		the error of each source
 *	69	24 x 11		the day's slots: ten facts, and the times seen
 *	333	168 x 11	the week's
 */
#include <lifebank/bytes.h>
#include <lifebank/policy.h>

#define LAYOUT		1
#define SHARES		(LB_FACTS + LB_SOURCES)
#define PACKED_BYTES	(17 + 4 * SHARES + (LB_DAY_HOURS + LB_WEEK_HOURS) * (LB_FACTS + 1))

static void put_shares(u8 **at, const s32 *shares, int count)
{
	while (count--)
		lb_put(at, *shares++, 4);
}

static void take_shares(const u8 **at, s32 *shares, int count)
{
	while (count--)
		*shares++ = lb_take(at, 4);
}

static void put_slots(u8 **at, const struct lb_slot *slot, int count)
{
	int i;

	for (; count; count--, slot++) {
		for (i = 0; i < LB_FACTS; i++)
			lb_put(at, slot->facts[i], 1);
		lb_put(at, slot->seen, 1);
	}
}

static void take_slots(const u8 **at, struct lb_slot *slot, int count)
{
	int i;

	for (; count; count--, slot++) {
		for (i = 0; i < LB_FACTS; i++)
			slot->facts[i] = lb_take(at, 1);
		slot->seen = lb_take(at, 1);
	}
}

u32 lb_profile_pack(const struct lb_control *control, u8 *bytes)
{
	const struct lb_profile *profile = &control->profile;
	u8 *at = bytes;

	if (!profile->age_ns)
		return 0;
	lb_put(&at, LAYOUT, 1);
	lb_put(&at, profile->age_ns, 8);
	lb_put(&at, control->phase.length_ns, 8);
	put_shares(&at, profile->mean, LB_FACTS);
	put_shares(&at, profile->misses, LB_SOURCES);
	put_slots(&at, profile->day, LB_DAY_HOURS);
	put_slots(&at, profile->week, LB_WEEK_HOURS);
	return at - bytes;
}

/* Any bytes are valid in a slot. */
static bool is_valid(const u8 *at, u32 size)
{
	int i;

	if (size != PACKED_BYTES || lb_take(&at, 1) != LAYOUT)
		return false;
	if (lb_take(&at, 8) - 1 >= (u64)S64_MAX)
		return false;
	if (lb_take(&at, 8) > (u64)LB_PHASE_MAX_NS)
		return false;
	for (i = 0; i < SHARES; i++)
		if (lb_take(&at, 4) > LB_FACT_ONE)
			return false;
	return true;
}

int lb_profile_unpack(struct lb_control *control, const u8 *bytes, u32 size)
{
	struct lb_profile *profile = &control->profile;
	const u8 *at;

	if (!size)
		return 0;
	if (!is_valid(bytes, size))
		return -EBADMSG;
	at = bytes + 1;
	profile->age_ns = lb_take(&at, 8);
	control->phase.length_ns = lb_take(&at, 8);
	take_shares(&at, profile->mean, LB_FACTS);
	take_shares(&at, profile->misses, LB_SOURCES);
	take_slots(&at, profile->day, LB_DAY_HOURS);
	take_slots(&at, profile->week, LB_WEEK_HOURS);
	control->plan = 0;
	return 0;
}
