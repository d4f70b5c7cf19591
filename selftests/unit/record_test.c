// SPDX-License-Identifier: GPL-2.0
/* A core's record, as the module writes and reads it. */
#include <lifebank/bytes.h>
#include <lifebank/record.h>

#include "core.h"

static struct lb_control control;
static struct lb_origin origin;
static struct lb_mission mission;
static struct lb_mission_record kept;
static u8 bytes[LB_MISSION_MAX_BYTES];
static u32 size;

static void boot(u64 session)
{
	new_core(LB_MODEL_RAMP, 90);
	control = (struct lb_control){ 0 };
	mission = (struct lb_mission){ 0 };
	account.mission = &mission;
	origin = (struct lb_origin){ .id = { 1, 0, 4 }, .session = session };
}

static void save(void)
{
	size = lb_record_save(&origin, &account, &control, bytes);
}

static int restore(void)
{
	return lb_record_restore(&origin, &account, &control, bytes, size);
}

/* Session 1 ages by 100 s at the qualification point and saves; session 2 has aged by 7 s. */
static void reboot(void)
{
	boot(1);
	charge(100, 90, 1, 0, 1);
	save();
	boot(2);
	charge(7, 90, 1, 0, 1);
}

static void mend_checksum(void)
{
	u8 *at = bytes + size - 4;

	lb_put(&at, lb_crc32(bytes, size - 4), 4);
}

TEST(the_checksum_is_the_standard_one)
{
	assert_int_equal(lb_crc32((const u8 *)"123456789", 9), 0xcbf43926);
}

TEST(restoring_adds_history_and_counts_once)
{
	reboot();
	for (int i = 0; i < 2; i++) {
		assert_int_equal(restore(), 0);
		assert_close(age_s(LB_POOLED), 107, 0);
		assert_close(age_s(LB_TDDB), 107, 0);
		assert_int_equal(lb_account_balance_ns(&account), 0);
	}
	save();
	assert_int_equal(restore(), 0);
	assert_close(age_s(LB_POOLED), 107, 0);
}

TEST(a_later_record_replaces_an_earlier_one_but_age_never_goes_back)
{
	struct lb_record record;

	reboot();
	assert_int_equal(restore(), 0);
	assert_int_equal(lb_record_decode(&record, bytes, size), 0);
	record.totals.age_ns[LB_POOLED] = 150 * LB_NS_PER_S;
	lb_record_encode(&record, bytes);
	assert_int_equal(restore(), 0);
	assert_close(age_s(LB_POOLED), 157, 0);
	assert_close(account.bank.debt_ns[LB_POOLED] / 1e9, 50, 0);

	record.totals.age_ns[LB_POOLED] = 149 * LB_NS_PER_S;
	lb_record_encode(&record, bytes);
	assert_int_equal(restore(), -ESTALE);
	assert_close(age_s(LB_POOLED), 157, 0);
}

TEST(foreign_newer_and_impossible_records_are_refused)
{
	reboot();
	origin.id.package = 0;
	assert_int_equal(restore(), -EXDEV);

	reboot();
	bytes[4]++;
	mend_checksum();
	assert_int_equal(restore(), -EPROTONOSUPPORT);

	reboot();
	bytes[32 + 7] = 0x80;
	mend_checksum();
	assert_int_equal(restore(), -EBADMSG);
	assert_close(age_s(LB_POOLED), 7, 0);
}

TEST(every_truncation_and_a_flip_in_every_byte_is_refused)
{
	reboot();
	for (u32 i = 0; i < size; i++) {
		assert_int_equal(lb_record_restore(&origin, &account, &control, bytes, i),
				 -EBADMSG);
		bytes[i] ^= 1 << i % 8;
		assert_int_equal(restore(), -EBADMSG);
		bytes[i] ^= 1 << i % 8;
	}
	assert_close(age_s(LB_POOLED), 7, 0);
}

static void save_mission(void)
{
	kept = (struct lb_mission_record){ origin.id, origin.session, 0, mission };
	size = lb_mission_encode(&kept, bytes);
}

static int restore_mission(void)
{
	return lb_mission_decode(&kept, bytes, size) ?:
	       lb_mission_restore(&origin, &mission, &kept);
}

TEST(a_mission_is_restored_as_the_ages_are)
{
	boot(1);
	charge(100, 101, 1, 0, 1);
	save_mission();
	assert_int_equal(restore_mission(), 0);
	assert_int_equal(lb_mission_time_ns(&mission), 100 * LB_NS_PER_S);

	boot(2);
	charge(7, 60, 1, 0, 1);
	for (int i = 0; i < 2; i++) {
		assert_int_equal(restore_mission(), 0);
		assert_int_equal(lb_mission_time_ns(&mission), 107 * LB_NS_PER_S);
		assert_int_equal(lb_mission_above_ns(&mission, 100000), 100 * LB_NS_PER_S);
		assert_int_equal(mission.peak_mc, 101000);
	}
	kept.mission.cells[0].time_ns = 150 * LB_NS_PER_S;
	assert_int_equal(lb_mission_restore(&origin, &mission, &kept), 0);
	assert_int_equal(restore_mission(), -ESTALE);
	origin.id.group++;
	assert_int_equal(restore_mission(), -EXDEV);
	assert_int_equal(lb_mission_time_ns(&mission), 157 * LB_NS_PER_S);
}

TEST(a_full_mission_fits_a_page_and_an_impossible_one_is_refused)
{
	/* The top bytes of the peak, the price, and the first key, time and mean. */
	static const int fields[] = { 43, 47, 51, 59, 63 };

	boot(1);
	for (int i = 0; i < 400; i++)
		charge(1, i % 20 * 5, 0.2 + i / 500.0, 0, 0.5);
	save_mission();
	assert_int_equal(size, LB_MISSION_MAX_BYTES);
	assert_in_range(size, 0, 4096);
	assert_int_equal(lb_mission_decode(&kept, bytes, size), 0);
	assert_memory_equal(kept.mission.cells, mission.cells, sizeof(mission.cells));

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
		save_mission();
		bytes[fields[i]] ^= 0x80;
		mend_checksum();
		assert_int_equal(restore_mission(), -EBADMSG);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_checksum_is_the_standard_one),
		cmocka_unit_test(restoring_adds_history_and_counts_once),
		cmocka_unit_test(a_later_record_replaces_an_earlier_one_but_age_never_goes_back),
		cmocka_unit_test(foreign_newer_and_impossible_records_are_refused),
		cmocka_unit_test(every_truncation_and_a_flip_in_every_byte_is_refused),
		cmocka_unit_test(a_mission_is_restored_as_the_ages_are),
		cmocka_unit_test(a_full_mission_fits_a_page_and_an_impossible_one_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
