// SPDX-License-Identifier: GPL-2.0
/* The layout of a record; see record.h. */
#include <lifebank/bytes.h>
#include <lifebank/record.h>

#define MAGIC		0x5243424c	/* "LBCR" */
#define AGE_SLOTS	8

static_assert(LB_MECHANISMS <= AGE_SLOTS, "another mechanism needs a new format");

u32 lb_record_encode(const struct lb_record *record, u8 *bytes)
{
	const struct lb_totals *totals = &record->totals;
	u32 i, size = LB_RECORD_MIN_BYTES + record->profile_size;
	u8 *at = bytes;

	lb_put(&at, MAGIC, 4);
	lb_put(&at, LB_RECORD_VERSION, 4);
	lb_put(&at, size, 4);
	lb_put(&at, record->id.package, 4);
	lb_put(&at, record->id.group, 4);
	lb_put(&at, record->id.core, 4);
	lb_put(&at, record->session, 8);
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

/* Every format starts with the magic and its version, and ends with the checksum. */
static int check_frame(const u8 **at, size_t size)
{
	const u8 *crc;
	u32 version;

	if (size < 12)
		return -EBADMSG;
	crc = *at + size - 4;
	if (lb_crc32(*at, size - 4) != lb_take(&crc, 4) || lb_take(at, 4) != MAGIC)
		return -EBADMSG;

	version = lb_take(at, 4);
	if (version > LB_RECORD_VERSION)
		return -EPROTONOSUPPORT;
	if (!version || size < LB_RECORD_MIN_BYTES || size > LB_RECORD_MAX_BYTES)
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

int lb_record_decode(struct lb_record *record, const u8 *bytes, size_t size)
{
	struct lb_totals *totals = &record->totals;
	const u8 *at = bytes;
	int i, error = check_frame(&at, size);

	if (error)
		return error;

	record->id.package = lb_take(&at, 4);
	record->id.group = lb_take(&at, 4);
	record->id.core = lb_take(&at, 4);
	record->session = lb_take(&at, 8);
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
