// SPDX-License-Identifier: GPL-2.0
/*
 * Seeded lives of made-up machines. At each boot some CPUs are offline or never
 * appear, firmware may renumber, and a processor may have been replaced. The
 * test knows each core's true history, and no two are the same.
 */
#include <stdio.h>
#include <stdlib.h>

#include "host/ledger/match.h"
#include "test.h"

#define MACHINES	200
#define BOOTS		12
#define MOST_CORES	(3 * 3 * 4)

enum kind { X86_PPIN, X86, ARM, ARM_OLD_MODULE, KINDS };
enum sight { ONLINE, OFFLINE, UNSEEN };

struct core {
	int socket, cluster, number, model;
	u64 ppin, history_ns;
	struct lb_core_id id;
	enum sight sight;
};

static struct core cores[MOST_CORES];
static int nr_cores, nr_sockets, waits, sightings;
static enum kind kind;
static unsigned short seed[3];
static struct ledger stored;
static u64 serials;

static int below(int limit)
{
	return nrand48(seed) % limit;
}

/* Whether its cores have a serial number or a hardware id. */
static bool named(void)
{
	return kind == X86_PPIN || kind == ARM;
}

static void build(void)
{
	int clusters = kind < ARM ? 1 : 1 + below(3), each = 1 + below(4);
	bool little = below(2), numbered_through = kind >= ARM && below(2);

	nr_sockets = 1 + below(3);
	nr_cores = nr_sockets * clusters * each;
	for (int i = 0; i < nr_cores; i++) {
		struct core *core = &cores[i];

		*core = (struct core){ i / each / clusters, i / each % clusters,
				       .number = numbered_through ? i : i % each };
		core->model = little && !core->cluster;
		core->ppin = kind == X86_PPIN ? serials + 1 + core->socket : 0;
		core->id = (struct lb_core_id){ core->socket, core->cluster, core->number };
	}
	serials += nr_sockets;
}

static bool all_have_been_online(void)
{
	for (int i = 0; i < nr_cores; i++) {
		if (!cores[i].history_ns)
			return false;
	}
	return true;
}

/*
 * Named cores in any order. For the others firmware keeps the order, and while
 * some are out of sight no cluster takes another's old numbers.
 */
static void renumber(bool all_in_sight)
{
	u32 base = named() || all_in_sight ? below(3) : 10 * (int)(++serials);
	u32 turn = named() ? below(3) : 0, stride = 1 + below(2);

	for (struct core *core = cores; core < cores + nr_cores; core++) {
		core->id.package = base + stride * ((core->socket + turn) % nr_sockets);
		core->id.group = kind < ARM ? 0 : base + stride * ((core->cluster + turn) % 3);
		core->id.core = core->number + (kind == ARM ? base : 0);
	}
}

/* By one with another serial number, or else all sockets by another model. */
static void replace(void)
{
	int socket = below(nr_sockets);

	serials++;
	for (struct core *core = cores; core < cores + nr_cores; core++) {
		if (core->ppin && core->socket != socket)
			continue;
		core->history_ns = 0;
		if (core->ppin)
			core->ppin = serials;
		else
			core->model += 2;
	}
}

static bool socket_online(int socket)
{
	for (int i = 0; i < nr_cores; i++) {
		if (cores[i].socket == socket && cores[i].sight == ONLINE)
			return true;
	}
	return false;
}

static void set_history(struct ledger_core *live, u64 session, u64 history_ns)
{
	struct lb_record record = { cores[live->facts.cpu].id, session,
				    .totals.counted_ns = history_ns };
	u8 bytes[LB_RECORD_MAX_BYTES];

	assert_int_equal(core_set_record(live, bytes, lb_record_encode(&record, bytes)), 0);
}

/* In an order of its own at each boot, as CPU numbers may be. */
static void load_module(struct ledger *live, u64 session)
{
	int first = below(nr_cores), way = below(2) ? 1 : nr_cores - 1;

	*live = (struct ledger){ .complete = true };
	for (int i = 0; i < nr_cores; i++) {
		const struct core *core = &cores[(first + i * way) % nr_cores];
		struct ledger_core *seen;

		live->complete &= core->sight != UNSEEN;
		if (core->sight == UNSEEN)
			continue;
		seen = ledger_add_core(live);
		seen->facts.cpu = core - cores;
		seen->socket_offline = !socket_online(core->socket);
		seen->facts.ppin = seen->socket_offline ? 0 : core->ppin;
		if (kind == ARM)
			seen->facts.hardware_id = core - cores;
		if (kind < ARM ? !seen->socket_offline : core->sight == ONLINE)
			sprintf(seen->facts.model, "model %d", core->model);
		set_history(seen, session, 0);
	}
}

static void power_cycle(void)
{
	const char *why;
	size_t size;
	u8 *bytes = ledger_encode(&stored, &size);

	ledger_free(&stored);
	assert_int_equal(ledger_parse(&stored, bytes, size, &why), 0);
	free(bytes);
}

static void start_up(int machine, int number, bool all_in_sight)
{
	struct notes news = { 0 };
	struct ledger_core *seen;
	struct ledger live;

	for (int i = 0; i < nr_cores; i++)
		cores[i].sight = all_in_sight ? ONLINE : below(3);
	cores[below(nr_cores)].sight = ONLINE;
	load_module(&live, number);
	ledger_match(&live, &stored, &news);
	for_each_record(seen, &live) {
		struct core *core = &cores[seen->facts.cpu];
		u64 got_ns = seen->twin ? core_history_ns(seen->twin) : 0;
		bool may_wait = !all_in_sight &&
				(core->sight != ONLINE || !named() || !core->history_ns);

		if (seen->waiting ? !may_wait : got_ns != core->history_ns)
			fail_msg("machine %d, boot %d: core %d has %llu for %llu%s", machine,
				 number, seen->facts.cpu, got_ns, core->history_ns,
				 seen->waiting ? ", waiting" : "");
		sightings += core->sight == ONLINE;
		waits += core->sight == ONLINE && seen->waiting;
		/* A core that nobody has seen online has no identity, and no history either. */
		if (!seen->waiting && (core->sight == ONLINE || core->history_ns))
			core->history_ns += 1 + below(1 << 30);
		set_history(seen, number, core->history_ns);
	}
	assert_null(ledger_merge(&live, &stored));
	notes_free(&news);
	ledger_free(&live);
	power_cycle();
}

static void live_lives(enum kind of_kind)
{
	kind = of_kind;
	waits = 0;
	sightings = 0;
	for (int machine = 0; machine < MACHINES; machine++) {
		seed[0] = kind;
		seed[1] = machine;
		seed[2] = 0;
		serials = 0;
		ledger_free(&stored);
		build();
		start_up(machine, 1, below(2));
		for (int number = 2; number <= BOOTS; number++) {
			bool all_in_sight = number == BOOTS || !below(3);

			/* What a ledger has never seen, it cannot miss. */
			if (!below(2) && (kind == ARM || all_have_been_online()))
				renumber(all_in_sight);
			if (!below(6) && all_have_been_online())
				replace();
			start_up(machine, number, all_in_sight);
		}
	}
	ledger_free(&stored);
	print_message("# %d of %d online cores had to wait\n", waits, sightings);
}

TEST(by_serial_number)
{
	live_lives(X86_PPIN);
}

TEST(by_hardware_id)
{
	live_lives(ARM);
}

TEST(sockets_by_rank)
{
	live_lives(X86);
	assert_in_range(waits, 1, sightings / 10);
}

TEST(clusters_by_rank)
{
	live_lives(ARM_OLD_MODULE);
	assert_in_range(waits, 1, sightings / 10);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(by_serial_number),
		cmocka_unit_test(by_hardware_id),
		cmocka_unit_test(sockets_by_rank),
		cmocka_unit_test(clusters_by_rank),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
