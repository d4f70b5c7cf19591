// SPDX-License-Identifier: GPL-2.0
/*
 * Any bytes as a ledger, and its records as the module restores them. No mutation
 * gets past a checksum, so each input is also laid over a good ledger and a good
 * record, whose checksums are then mended.
 */
#include <string.h>

#include <lifebank/bytes.h>

#include "fuzz.h"
#include "host/ledger/match.h"
#include "lib/util.h"
#include "lib/wear_options.h"

#define CRC_BYTES	4
/* Where the two formats state their size. */
#define LEDGER_SIZE_AT	12
#define RECORD_SIZE_AT	8

struct core {
	struct lb_origin origin;
	struct lb_account account;
	struct lb_control control;
	struct lb_mission mission;
};

static struct lb_config *config;
static u8 good_record[LB_RECORD_MAX_BYTES], *good_ledger;
static size_t record_size, ledger_size;

static void run(struct core *core, int samples, u64 dt_ns)
{
	static const u32 khz[] = { 1000000, 2000000, 3000000 };
	const struct lb_steps steps = { khz, ARRAY_SIZE(khz) };

	core->account.mission = &core->mission;
	lb_qual_set(&core->account.qual, lb_top_khz(&steps), 0);
	for (int i = 0; i < samples; i++) {
		bool hot = i % 24 < 8;
		struct lb_sample sample = {
			{ hot ? 100000 : 50000, core->control.cap_khz, 0, hot ? LB_PPM : 1000 },
			dt_ns, (i + 1) * dt_ns, true
		};

		lb_account_charge(&core->account, config, &sample);
		lb_control_step(&core->control, &core->account, config, &sample, &steps);
		require(core->control.cap_khz >= khz[0] && core->control.cap_khz <= khz[2]);
	}
}

static void set_up(void)
{
	struct lb_record bare = { .id.core = 1 };
	static struct lb_mission_record mission;
	struct ledger ledger = { .complete = true };
	u8 bytes[LB_MISSION_MAX_BYTES];
	struct lb_settings settings;
	static struct core core;

	lb_settings_init(&settings);
	config = wear_config(&settings);
	run(&core, 4000, 300 * LB_NS_PER_S);
	record_size = lb_record_save(&core.origin, &core.account, &core.control, good_record);
	mission.mission = core.mission;

	for (bare.id.core = 1; bare.id.core < 3; bare.id.core++) {
		struct ledger_core *added = ledger_add_core(&ledger);

		added->facts.model[0] = 'm';
		require(!core_set_record(added, bytes, lb_record_encode(&bare, bytes)));
		require(!core_set_mission(added, bytes, lb_mission_encode(&mission, bytes)));
	}
	good_ledger = ledger_encode(&ledger, &ledger_size);
	ledger_free(&ledger);
}

/* What is accepted loses no time, can be run on, shown and saved. */
static void restore_mission(const struct lb_mission_record *record)
{
	static struct lb_mission_record saved;
	u8 bytes[LB_MISSION_MAX_BYTES];
	static struct core core;

	memset(&core, 0, sizeof(core));
	core.origin = (struct lb_origin){ .id = record->id, .session = ~record->session };
	run(&core, 1, LB_NS_PER_S);
	require(!lb_mission_restore(&core.origin, &core.mission, record));
	require(lb_mission_time_ns(&core.mission) ==
		lb_add(lb_mission_time_ns(&record->mission), LB_NS_PER_S));
	run(&core, 10, LB_NS_PER_S);
	lb_mission_shrink(&core.mission, record->restored_ns);
	for (u32 i = 0; i < core.mission.count; i++)
		require(lb_temp_believable(lb_mission_point(&core.mission, i).temp_mc));
	saved.mission = core.mission;
	require(!lb_mission_decode(&saved, bytes, lb_mission_encode(&saved, bytes)));
}

/* Whatever the ledger holds, matching it to a machine drops no record. */
static void match(struct ledger *stored)
{
	u32 before = stored->nr_cores;
	struct notes news = { 0 };
	struct ledger live;
	const char *why;

	require(!ledger_parse(&live, good_ledger, ledger_size, &why));
	live.cores[1].record.session = 1;
	ledger_match(&live, stored, &news);
	require(count_records(&live, core->twin) == count_records(stored, core->twin));
	ledger_merge(&live, stored);
	require(stored->nr_cores >= before);
	notes_free(&news);
	ledger_free(&live);
}

/* A refusal changes nothing; what is accepted counts once, can be run on, and saved. */
static void restore(const u8 *bytes, size_t size, struct lb_core_id id)
{
	static struct core core, before;
	u8 saved[LB_RECORD_MAX_BYTES];
	struct lb_record record;
	u64 age_ns;

	memset(&core, 0, sizeof(core));
	core.origin = (struct lb_origin){ .id = id, .session = 1 };
	run(&core, 1, LB_NS_PER_S);
	memcpy(&before, &core, sizeof(core));
	if (lb_record_restore(&core.origin, &core.account, &core.control, bytes, size)) {
		require(!memcmp((u8 *)&before, (u8 *)&core, sizeof(core)));
		return;
	}
	age_ns = lb_account_age_ns(&core.account);
	require(age_ns >= lb_account_age_ns(&before.account));
	require(!lb_record_restore(&core.origin, &core.account, &core.control, bytes, size));
	require(lb_account_age_ns(&core.account) == age_ns);

	run(&core, 3, LB_NS_PER_S);
	run(&core, 10, 1800 * LB_NS_PER_S);
	require(lb_account_age_ns(&core.account) >= age_ns);
	size = lb_record_save(&core.origin, &core.account, &core.control, saved);
	require(!lb_record_decode(&record, saved, size));
}

static void parse(const u8 *bytes, size_t size)
{
	struct ledger ledger, again;
	struct ledger_core *core;
	const char *why;
	u8 *encoded;

	if (ledger_parse(&ledger, bytes, size, &why)) {
		require(why && !ledger.nr_cores);
		return;
	}
	for_each_record(core, &ledger) {
		restore(core->bytes, core->size, core->record.id);
		core_deduct(core, 600 * LB_NS_PER_S);
		if (core->mission)
			restore_mission(core->mission);
	}
	match(&ledger);
	encoded = ledger_encode(&ledger, &size);
	require(!ledger_parse(&again, encoded, size, &why) && again.nr_cores == ledger.nr_cores);
	ledger_free(&again);
	ledger_free(&ledger);
	free(encoded);
}

static size_t stated_size(const u8 *at)
{
	return lb_take(&at, 4);
}

static void mend(u8 *bytes, size_t size)
{
	u8 *at = bytes + size - CRC_BYTES;

	lb_put(&at, lb_crc32(bytes, size - CRC_BYTES), CRC_BYTES);
}

/* @good with @data flipping its bits, and as long as it then says it is, within reason. */
static u8 *overlay(const u8 *good, size_t *size, size_t size_at, const u8 *data, size_t length)
{
	size_t room = 2 * LB_RECORD_MAX_BYTES;
	u8 *bytes = xcalloc(room, 1);

	memcpy(bytes, good, *size);
	for (size_t i = 0; i < length && i < room; i++)
		bytes[i] ^= data[i];
	if (stated_size(bytes + size_at) >= CRC_BYTES && stated_size(bytes + size_at) <= room)
		*size = stated_size(bytes + size_at);
	return xreallocarray(bytes, *size, 1);
}

static void parse_mended(const u8 *data, size_t length)
{
	size_t size = ledger_size;
	u8 *bytes = overlay(good_ledger, &size, LEDGER_SIZE_AT, data, length);

	for (size_t at = 0; at + LB_MISSION_MIN_BYTES < size; at++) {
		size_t stated = stated_size(bytes + at + RECORD_SIZE_AT);

		if ((!memcmp(bytes + at, "LBCR", 4) || !memcmp(bytes + at, "LBMP", 4)) &&
		    stated >= CRC_BYTES && stated <= size - at)
			mend(bytes + at, stated);
	}
	mend(bytes, size);
	parse(bytes, size);
	free(bytes);
}

/* Mutations at the front would mostly break the frame, so the input's first two bytes aim them. */
static void restore_mended(const u8 *data, size_t length)
{
	u8 flips[LB_RECORD_MAX_BYTES] = { 0 }, *bytes;
	size_t size = record_size;

	for (size_t i = 2; i < length; i++)
		flips[(data[0] + 256 * data[1] + i - 2) % sizeof(flips)] = data[i];
	bytes = overlay(good_record, &size, RECORD_SIZE_AT, flips, sizeof(flips));
	mend(bytes, size);
	restore(bytes, size, (struct lb_core_id){ 0 });
	free(bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (!config)
		set_up();
	parse(data, size);
	restore(data, size, (struct lb_core_id){ 0 });
	parse_mended(data, size);
	restore_mended(data, size);
	return 0;
}
