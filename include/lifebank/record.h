/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One core's history, as it passes between the module and the ledger. Numbers
 * are little-endian, and none of the 64-bit sums is above 2^63 - 1.
 *
 *	offset	bytes
 *	0	4	"LBCR"
 *	4	4	format version, 1
 *	8	4	the size of the whole record
 *	12	3 x 4	package, group and core
 *	24	8	session
 *	32	5 x 8	age, earned, counted, blind and debt, in nanoseconds
 *	72	8 x 8	age by mechanism, in the order of enum lb_mechanism_id
 *	136	...	the learned profile
 *	last	4	CRC-32, as gzip's, of all that comes before
 *
 * Its mission profile would not fit the same page, and has a record of its own:
 *
 *	0	32	as above, after "LBMP"
 *	32	8	how much of its time was restored, in nanoseconds
 *	40	2 x 4	the peak and the price, as in mission.h
 *	48	n x 28	each cell: its key (4), its time (8) and its means (4 x 4)
 *	last	4	CRC-32
 */
#ifndef _LIFEBANK_RECORD_H
#define _LIFEBANK_RECORD_H

#include <lifebank/policy.h>

#define LB_RECORD_VERSION	1
#define LB_RECORD_PROFILE_AT	136
#define LB_RECORD_MIN_BYTES	(LB_RECORD_PROFILE_AT + 4)
#define LB_RECORD_MAX_BYTES	(LB_RECORD_MIN_BYTES + LB_PROFILE_BYTES)

#define LB_MISSION_MIN_BYTES	52
#define LB_MISSION_CELL_BYTES	28
#define LB_MISSION_MAX_BYTES	(LB_MISSION_MIN_BYTES + LB_MISSION_CELLS * LB_MISSION_CELL_BYTES)

#define LB_NO_HARDWARE_ID	U64_MAX

/**
 * struct lb_core_id - names a physical core, whatever number its CPUs get
 * @package: its socket
 * @group: tells apart cores of one package that have the same @core
 * @core: its number there
 */
struct lb_core_id {
	u32 package;
	u32 group;
	u32 core;
};

/**
 * struct lb_record - a record, decoded
 * @id: whose it is
 * @session: a random number for each load of the module
 * @totals: the core's whole life
 * @debt_ns: of the pooled budget
 * @profile: as lb_profile_pack() wrote it; points into the encoded bytes
 * @profile_size: up to LB_PROFILE_BYTES
 */
struct lb_record {
	struct lb_core_id id;
	u64 session;
	struct lb_totals totals;
	u64 debt_ns;
	const u8 *profile;
	u32 profile_size;
};

static inline bool lb_same_core(const struct lb_core_id *a, const struct lb_core_id *b)
{
	return a->package == b->package && a->group == b->group && a->core == b->core;
}

/* Returns the size. The profile may already be in its place in @bytes. */
u32 lb_record_encode(const struct lb_record *record, u8 *bytes);

/* Returns 0, -EBADMSG, or -EPROTONOSUPPORT for a newer format. */
int lb_record_decode(struct lb_record *record, const u8 *bytes, size_t size);

/**
 * struct lb_mission_record - a mission profile's record, decoded
 * @id: whose it is
 * @session: as in struct lb_record
 * @restored_ns: the part of its time that comes from before that session
 * @mission: the core's whole life
 */
struct lb_mission_record {
	struct lb_core_id id;
	u64 session;
	u64 restored_ns;
	struct lb_mission mission;
};

/* These return as the two above do. */
u32 lb_mission_encode(const struct lb_mission_record *record, u8 *bytes);
int lb_mission_decode(struct lb_mission_record *record, const u8 *bytes, size_t size);

/**
 * struct lb_origin - where an account's history comes from
 * @id: the core
 * @session: this load of the module
 * @restored: the totals of the record that was restored last, or zeros
 * @restored_mission_ns: the time in the mission profile that was restored last
 * @hardware_id: a number for the core that no firmware changes, or LB_NO_HARDWARE_ID
 */
struct lb_origin {
	struct lb_core_id id;
	u64 session;
	struct lb_totals restored;
	u64 restored_mission_ns;
	u64 hardware_id;
};

/* Write the core's record into LB_RECORD_MAX_BYTES at @bytes, and return its size. */
u32 lb_record_save(const struct lb_origin *origin, const struct lb_account *account,
		   const struct lb_control *control, u8 *bytes);

/*
 * Put a record's history under what has been counted in this session, in place
 * of any restored before. Fails as lb_record_decode() does, with -EXDEV for
 * another core's, or with -ESTALE if age would go back; then nothing changes.
 */
int lb_record_restore(struct lb_origin *origin, struct lb_account *account,
		      struct lb_control *control, const u8 *bytes, size_t size);

/*
 * The same for a mission profile. There is no room to remember the one restored
 * before, so its time is taken evenly out of all cells.
 */
int lb_mission_restore(struct lb_origin *origin, struct lb_mission *mission,
		       const struct lb_mission_record *record);

#endif
