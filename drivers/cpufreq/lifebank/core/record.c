// SPDX-License-Identifier: GPL-2.0
/* The layout of a record; see record.h. */
#include <lifebank/bytes.h>
#include <lifebank/record.h>

#define CORE_MAGIC	0x5243424c	/* "LBCR" */
#define MISSION_MAGIC	0x504d424c	/* "LBMP" */
#define AGE_SLOTS	8

static_assert(LB_MECHANISMS <= AGE_SLOTS, "another mechanism needs a new format");

static u8 *put_head(u8 *at, u32 magic, u32 size, const struct lb_core_id *id, u64 session)
{
	lb_put(&at, magic, 4);
	lb_put(&at, LB_RECORD_VERSION, 4);
	lb_put(&at, size, 4);
	lb_put(&at, id->package, 4);
	lb_put(&at, id->group, 4);
	lb_put(&at, id->core, 4);
	lb_put(&at, session, 8);
	return at;
}

u32 lb_record_encode(const struct lb_record *record, u8 *bytes)
{
	const struct lb_totals *totals = &record->totals;
	u32 i, size = LB_RECORD_MIN_BYTES + record->profile_size;
	u8 *at = put_head(bytes, CORE_MAGIC, size, &record->id, record->session);

	lb_put(&at, totals->age_ns[LB_POOLED], 8);
	lb_put(&at, totals->earned_ns, 8);
	lb_put(&at, totals->counted_ns, 8);
	lb_put(&at, totals->blind_ns, 8);
	lb_put(&at, record->debt_ns, 8);
	for (i = 0; i < AGE_SLOTS; i++)
		lb_put(&at, i < LB_MECHANISMS ? totals->age_ns[i] : 0, 8);
	for (i = 0; i < record->profile_size; i++)
		*at++ = record->profile[i];
	lb_put(&at, lb_crc32(bytes, size - 4), 4);
	return size;
}

u32 lb_mission_encode(const struct lb_mission_record *record, u8 *bytes)
{
	const struct lb_mission *mission = &record->mission;
	u32 i, mean, size = LB_MISSION_MIN_BYTES + mission->count * LB_MISSION_CELL_BYTES;
	u8 *at = put_head(bytes, MISSION_MAGIC, size, &record->id, record->session);

	lb_put(&at, record->restored_ns, 8);
	lb_put(&at, mission->peak_mc, 4);
	lb_put(&at, mission->price, 4);
	for (i = 0; i < mission->count; i++) {
		lb_put(&at, mission->keys[i], 4);
		lb_put(&at, mission->cells[i].time_ns, 8);
		for (mean = 0; mean < LB_MEANS; mean++)
			lb_put(&at, mission->cells[i].means[mean], 4);
	}
	lb_put(&at, lb_crc32(bytes, size - 4), 4);
	return size;
}

/* Every format starts with the magic and its version, and ends with the checksum. */
static int check_frame(const u8 **at, size_t size, u32 magic, u32 least, u32 most)
{
	const u8 *crc;
	u32 version;

	if (size < 12)
		return -EBADMSG;
	crc = *at + size - 4;
	if (lb_crc32(*at, size - 4) != lb_take(&crc, 4) || lb_take(at, 4) != magic)
		return -EBADMSG;

	version = lb_take(at, 4);
	if (version > LB_RECORD_VERSION)
		return -EPROTONOSUPPORT;
	if (!version || size < least || size > most)
		return -EBADMSG;
	return lb_take(at, 4) == size ? 0 : -EBADMSG;
}

static u64 take_sum(const u8 **at, int *error)
{
	u64 sum = lb_take(at, 8);

	if (sum > S64_MAX)
		*error = -EBADMSG;
	return sum;
}

static void take_owner(const u8 **at, struct lb_core_id *id, u64 *session)
{
	id->package = lb_take(at, 4);
	id->group = lb_take(at, 4);
	id->core = lb_take(at, 4);
	*session = lb_take(at, 8);
}

int lb_record_decode(struct lb_record *record, const u8 *bytes, size_t size)
{
	struct lb_totals *totals = &record->totals;
	const u8 *at = bytes;
	int i, error = check_frame(&at, size, CORE_MAGIC, LB_RECORD_MIN_BYTES, LB_RECORD_MAX_BYTES);

	if (error)
		return error;

	take_owner(&at, &record->id, &record->session);
	totals->age_ns[LB_POOLED] = take_sum(&at, &error);
	totals->earned_ns = take_sum(&at, &error);
	totals->counted_ns = take_sum(&at, &error);
	totals->blind_ns = take_sum(&at, &error);
	record->debt_ns = take_sum(&at, &error);
	for (i = 0; i < LB_MECHANISMS; i++)
		totals->age_ns[i] = take_sum(&at, &error);
	record->profile = bytes + LB_RECORD_PROFILE_AT;
	record->profile_size = size - LB_RECORD_MIN_BYTES;
	return error;
}

int lb_mission_decode(struct lb_mission_record *record, const u8 *bytes, size_t size)
{
	struct lb_mission *mission = &record->mission;
	const u8 *at = bytes;
	int error = check_frame(&at, size, MISSION_MAGIC, LB_MISSION_MIN_BYTES,
				LB_MISSION_MAX_BYTES);
	u32 i, mean;

	if (error)
		return error;
	if ((size - LB_MISSION_MIN_BYTES) % LB_MISSION_CELL_BYTES)
		return -EBADMSG;

	take_owner(&at, &record->id, &record->session);
	record->restored_ns = take_sum(&at, &error);
	mission->count = (size - LB_MISSION_MIN_BYTES) / LB_MISSION_CELL_BYTES;
	mission->peak_mc = lb_take(&at, 4);
	mission->price = lb_take(&at, 4);
	mission->dither = 0;
	mission->error = 0;
	for (i = 0; i < mission->count; i++) {
		mission->keys[i] = lb_take(&at, 4);
		mission->cells[i].time_ns = lb_take(&at, 8);
		for (mean = 0; mean < LB_MEANS; mean++)
			mission->cells[i].means[mean] = lb_take(&at, 4);
	}
	return lb_mission_valid(mission) ? error : -EBADMSG;
}
