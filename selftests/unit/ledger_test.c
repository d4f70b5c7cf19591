// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include <lifebank/bytes.h>

#include "host/ledger/store.h"
#include "test.h"

#define DAY_NS LB_NS_PER_DAY

static void put_core(struct ledger *ledger, u32 package, u32 core, u64 age_ns, u64 earned_ns)
{
	struct lb_record record = {
		.id = { package, 0, core },
		.session = 7,
		.totals = { .earned_ns = earned_ns, .counted_ns = earned_ns },
		.profile = (const u8 *)"a profile",
		.profile_size = 9,
	};
	struct lb_mission_record mission = { .id = record.id };
	struct ledger_core *added = ledger_add_core(ledger);
	u8 bytes[LB_MISSION_MAX_BYTES];

	record.totals.age_ns[LB_POOLED] = age_ns;
	record.totals.age_ns[LB_EM] = age_ns;
	assert_int_equal(core_set_record(added, bytes, lb_record_encode(&record, bytes)), 0);
	lb_mission_add(&mission.mission, &(struct lb_point){ .temp_mc = 60000 }, earned_ns);
	if (!core)
		assert_int_equal(core_set_mission(added, bytes, lb_mission_encode(&mission, bytes)),
				 0);
	added->facts = (struct core_facts){ core, 0x1234, 0x100, "a model", 2016000, 950000 };
}

static u8 *small_ledger(size_t *size)
{
	struct ledger ledger = { .saved_at_s = 1700000000 };
	u8 *bytes;

	put_core(&ledger, 0, 0, DAY_NS, 4 * DAY_NS);
	put_core(&ledger, 0, 4, 2 * DAY_NS, 4 * DAY_NS);
	bytes = ledger_encode(&ledger, size);
	ledger_free(&ledger);
	return bytes;
}

/* On a copy of the exact size, so that the sanitizer sees any read past it. */
static int verdict(const u8 *bytes, size_t size)
{
	u8 *copy = malloc(size ?: 1);
	struct ledger ledger;
	const char *why;
	int err = ledger_parse(&ledger, memcpy(copy, bytes, size), size, &why);

	assert_true(err ? why && !ledger.nr_cores : !why);
	ledger_free(&ledger);
	free(copy);
	return err;
}

static void reseal(u8 *bytes, size_t size)
{
	u8 *at = bytes + size - 4;

	lb_put(&at, lb_crc32(bytes, size - 4), 4);
}

TEST(a_ledger_comes_back_as_it_was)
{
	size_t size;
	u8 *bytes = small_ledger(&size);
	struct ledger ledger;
	const char *why;

	assert_int_equal(ledger_parse(&ledger, bytes, size, &why), 0);
	assert_int_equal(ledger.version, 2);
	assert_int_equal(core_mission_ns(&ledger.cores[0]), 4 * DAY_NS);
	assert_null(ledger.cores[1].mission);
	assert_int_equal(ledger.cores[1].facts.cpu, 4);
	assert_int_equal(ledger.cores[1].facts.ppin, 0x1234);
	assert_int_equal(ledger.cores[1].facts.hardware_id, 0x100);
	assert_int_equal(ledger.cores[1].facts.qual_freq_khz, 2016000);
	assert_int_equal(ledger.cores[1].facts.qual_voltage_uv, 950000);
	assert_string_equal(ledger.cores[1].facts.model, "a model");
	ledger_free(&ledger);
	free(bytes);
}

/* These two verdicts are the ones on which the daemon turns to the previous copy. */
TEST(every_truncation_and_bit_flip_is_taken_for_damage)
{
	size_t size;
	u8 *bytes = small_ledger(&size);

	assert_int_equal(verdict(bytes, size), 0);
	for (size_t length = 0; length < size; length++)
		assert_int_equal(verdict(bytes, length), -EBADMSG);
	for (size_t bit = 0; bit < 8 * size; bit++) {
		bytes[bit / 8] ^= 1 << bit % 8;
		assert_int_equal(verdict(bytes, size), bit < 64 ? -EINVAL : -EBADMSG);
		bytes[bit / 8] ^= 1 << bit % 8;
	}
	free(bytes);
}

TEST(a_good_checksum_does_not_excuse_bad_counts)
{
	/* The count; then the first core's CPU, the end of its model, and its two sizes. */
	static const size_t fields[] = { 28, 32 + 6, 32 + 147, 32 + 148, 32 + 152 + 149 };

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
		for (int change = 1; change < 256; change++) {
			size_t size;
			u8 *bytes = small_ledger(&size);

			bytes[fields[i]] ^= change;
			reseal(bytes, size);
			assert_int_equal(verdict(bytes, size), -EBADMSG);
			free(bytes);
		}
	}
}

TEST(a_provision_lowers_the_balance_and_leaves_no_overdraft)
{
	for (u64 days = 0; days < 8; days++) {
		struct ledger ledger = {};
		struct lb_record record;
		s64 want_ns = (3 - (s64)days) * (s64)DAY_NS;

		put_core(&ledger, 0, 0, DAY_NS, 4 * DAY_NS);
		core_deduct(ledger.cores, days * DAY_NS);
		assert_int_equal(lb_record_decode(&record, ledger.cores->bytes,
						  ledger.cores->size), 0);
		assert_int_equal(lb_balance_ns(&record.totals, LB_POOLED), want_ns);
		assert_int_equal(lb_balance_ns(&record.totals, LB_EM), want_ns);
		assert_int_equal(record.debt_ns, want_ns < 0 ? -want_ns : 0);
		assert_memory_equal(record.profile, "a profile", 9);
		ledger_free(&ledger);
	}
}

/* Never make this file again: it stands for the ledgers that users have. */
TEST(format_1_is_still_restored)
{
	struct lb_origin origin = { .id = { 1, 0, 4 }, .session = 1 };
	static struct lb_account account;
	static struct lb_control control;
	const struct ledger_core *core;
	struct ledger_file file;

	assert_int_equal(store_read(&file, "selftests/data/ledger-format-1"), 0);
	assert_int_equal(file.ledger.cores->facts.ppin, 0x0123456789abcdef);
	for_each_record(core, &file.ledger) {
		if (lb_same_core(&core->record.id, &origin.id))
			break;
	}
	assert_string_equal(core->facts.model, "GenuineIntel 6 143 8 Mock CPU");
	assert_int_equal(lb_record_restore(&origin, &account, &control, core->bytes,
					   core->size), 0);
	store_close(&file);

	/* Eight days, blind for the first ten minutes, and 90% busy from 9 to 17. */
	assert_int_equal(account.bank.totals.counted_ns, 8 * DAY_NS - 600 * LB_NS_PER_S);
	assert_int_equal(account.bank.totals.blind_ns, 600 * LB_NS_PER_S);
	assert_int_equal(lb_account_age_ns(&account), 277469249580893);
	assert_int_equal(lb_account_balance_ns(&account), 413130750419107);
	assert_int_equal(account.bank.totals.age_ns[LB_TDDB], 246766591894626);
	assert_close(control.profile.day[12].facts[LB_FACT_LOAD], 0.9 * U8_MAX, 0.01);
	assert_in_range(control.profile.day[3].facts[LB_FACT_LOAD], 1, 0.1 * U8_MAX);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_ledger_comes_back_as_it_was),
		cmocka_unit_test(every_truncation_and_bit_flip_is_taken_for_damage),
		cmocka_unit_test(a_good_checksum_does_not_excuse_bad_counts),
		cmocka_unit_test(a_provision_lowers_the_balance_and_leaves_no_overdraft),
		cmocka_unit_test(format_1_is_still_restored),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
