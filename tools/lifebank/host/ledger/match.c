// SPDX-License-Identifier: GPL-2.0
/*
 * CPU numbers mean nothing, and firmware can change the numbers of packages and
 * groups, though not their order. So cores are paired by the best evidence that
 * there is: the session, a hardware id, rank among their like, and last of all
 * their cluster, which is a package and a group. In doubt, a core waits.
 */
#include <stdlib.h>
#include <string.h>

#include "host/ledger/match.h"
#include "lib/util.h"

/* The first core from number @i on that has no twin, or NULL. */
static struct ledger_core *single_from(const struct ledger *ledger, size_t i)
{
	while (i < ledger->nr_cores && ledger->cores[i].twin)
		i++;
	return i < ledger->nr_cores ? &ledger->cores[i] : NULL;
}

#define for_each_single(core, ledger)			\
	for ((core) = single_from(ledger, 0); (core);	\
	     (core) = single_from(ledger, (core) - (ledger)->cores + 1))

static u64 cluster(const struct ledger_core *core)
{
	return (u64)core->record.id.package << 32 | core->record.id.group;
}

static int core_order(const void *pointer_a, const void *pointer_b)
{
	const struct ledger_core *a = *(const struct ledger_core *const *)pointer_a;
	const struct ledger_core *b = *(const struct ledger_core *const *)pointer_b;

	if (cluster(a) != cluster(b))
		return cluster(a) < cluster(b) ? -1 : 1;
	return (a->record.id.core > b->record.id.core) - (a->record.id.core < b->record.id.core);
}

void sort_cores(struct ledger_core **cores, size_t count)
{
	qsort(cores, count, sizeof(struct ledger_core *), core_order);
}

/* Its cluster's numbers are those that the machine had at the last save. */
static bool current(const struct ledger_core *core)
{
	return !(core->flags & (CORE_STRAY | CORE_OLD_NUMBERS));
}

static bool same_cluster(const struct ledger_core *a, const struct ledger_core *b)
{
	return cluster(a) == cluster(b) && current(a) == current(b);
}

static bool same_package(const struct ledger_core *a, const struct ledger_core *b)
{
	return a->record.id.package == b->record.id.package && current(a) == current(b);
}

static bool same_serial(const struct ledger_core *a, const struct ledger_core *b)
{
	return a->facts.ppin && a->facts.ppin == b->facts.ppin;
}

static bool have_hardware_ids(const struct ledger_core *a, const struct ledger_core *b)
{
	return a->facts.hardware_id != LB_NO_HARDWARE_ID &&
	       b->facts.hardware_id != LB_NO_HARDWARE_ID;
}

static bool other_processor(const struct ledger_core *a, const struct ledger_core *b)
{
	if (a->facts.ppin && b->facts.ppin)
		return !same_serial(a, b);
	return *a->facts.model && *b->facts.model && strcmp(a->facts.model, b->facts.model);
}

/* Nothing says that they differ. Only its serial number brings back a stray. */
static bool could_be(const struct ledger_core *now, const struct ledger_core *then)
{
	if (have_hardware_ids(now, then) ? now->facts.hardware_id != then->facts.hardware_id :
					   now->record.id.core != then->record.id.core)
		return false;
	return then->flags & CORE_STRAY ? same_serial(now, then) : !other_processor(now, then);
}

static void pair(struct ledger_core *now, struct ledger_core *then)
{
	if (now->twin || then->twin || !could_be(now, then))
		return;
	now->twin = then;
	then->twin = now;
}

static void unpair(struct ledger_core *core)
{
	if (core->twin)
		core->twin->twin = NULL;
	core->twin = NULL;
}

static bool same_session(const struct ledger_core *now, const struct ledger_core *then)
{
	return now->record.session == then->record.session && same_cluster(now, then);
}

static void pair_all(struct ledger *live, struct ledger *stored,
		     bool (*certain)(const struct ledger_core *, const struct ledger_core *))
{
	struct ledger_core *now, *then;

	for_each_single(now, live) {
		for_each_single(then, stored) {
			if (certain(now, then))
				pair(now, then);
		}
	}
}

/* Into @like, the single cores that differ from @of in their cluster alone. */
static u32 gather(struct ledger *ledger, const struct ledger_core *of, struct ledger_core **like)
{
	struct ledger_core *core;
	u32 count = 0;

	for_each_single(core, ledger) {
		if (could_be(of, core) && core->facts.ppin == of->facts.ppin &&
		    (of->facts.ppin || !strcmp(core->facts.model, of->facts.model)))
			like[count++] = core;
	}
	sort_cores(like, count);
	return count;
}

static bool knows_all(const struct ledger *ledger)
{
	return ledger->complete &&
	       !count_records(ledger, !*core->facts.model && !(core->flags & CORE_STRAY));
}

/* If one side lacks no core, as many like cores on each side are the same ones. */
static void pair_by_rank(struct ledger *live, struct ledger *stored)
{
	struct ledger_core **nows = xcalloc(live->nr_cores + 1, sizeof(struct ledger_core *));
	struct ledger_core **thens = xcalloc(stored->nr_cores + 1, sizeof(struct ledger_core *));
	struct ledger_core *now;
	bool whole = knows_all(live) || knows_all(stored);

	for_each_single(now, live) {
		u32 count = gather(live, now, nows);
		bool sure = count == gather(stored, now, thens) && *now->facts.model &&
			    (whole || (now->facts.ppin && count == 1));

		for (u32 i = 1; sure && i < count; i++)
			sure = current(thens[i]) == current(thens[0]);
		for (u32 i = 0; sure && i < count; i++)
			pair(nows[i], thens[i]);
	}
	free(nows);
	free(thens);
}

/* A core in @of's cluster that has a twin, or NULL. */
static const struct ledger_core *paired_mate(const struct ledger *ledger,
					     const struct ledger_core *of)
{
	const struct ledger_core *core;

	for_each_record(core, ledger) {
		if (core->twin && same_cluster(core, of) &&
		    (!core->facts.ppin || !of->facts.ppin || same_serial(core, of)))
			return core;
	}
	return NULL;
}

static bool has_cluster(const struct ledger *ledger, const struct ledger_core *of)
{
	return count_records(ledger, same_cluster(core, of));
}

/* The lowest of the current clusters from @from on, or U64_MAX. */
static u64 next_cluster(const struct ledger *ledger, u64 from)
{
	const struct ledger_core *core;
	u64 next = U64_MAX;

	for_each_record(core, ledger) {
		if (current(core) && cluster(core) >= from && cluster(core) < next)
			next = cluster(core);
	}
	return next;
}

/* The stored cluster of the same rank as @wanted, or U64_MAX unless there are as many. */
static u64 cluster_by_rank(const struct ledger *live, const struct ledger *stored, u64 wanted)
{
	u64 now = next_cluster(live, 0), then = next_cluster(stored, 0), found = U64_MAX;

	while (now != U64_MAX && then != U64_MAX) {
		if (now == wanted)
			found = then;
		now = next_cluster(live, now + 1);
		then = next_cluster(stored, then + 1);
	}
	return now == then && (live->complete || stored->complete) ? found : U64_MAX;
}

/* A current core has new numbers, or one that was away has come back with another's. */
static bool some_moved(const struct ledger *stored)
{
	const struct ledger_core *then;

	for_each_record(then, stored) {
		if (then->twin && (current(then) ? !same_cluster(then, then->twin) :
						   has_cluster(stored, then->twin)))
			return true;
	}
	return false;
}

/* A core has moved, or one in a new cluster could be one whose cluster has gone. */
static bool seems_renumbered(const struct ledger *live, const struct ledger *stored)
{
	const struct ledger_core *now, *then;

	if (some_moved(stored))
		return true;
	for_each_single(now, live) {
		if (has_cluster(stored, now))
			continue;
		for_each_single(then, stored) {
			if (current(then) && could_be(now, then) && !has_cluster(live, then))
				return true;
		}
	}
	return false;
}

static void pair_by_cluster(struct ledger *live, struct ledger *stored)
{
	bool renumbered = seems_renumbered(live, stored);
	struct ledger_core *now, *then;

	for_each_single(now, live) {
		const struct ledger_core *mate = paired_mate(live, now);
		u64 was = mate ? 0 : cluster_by_rank(live, stored, cluster(now));

		if (was == U64_MAX && !renumbered)
			was = cluster(now);
		for_each_single(then, stored) {
			if (mate ? same_cluster(then, mate->twin) :
			    current(then) && cluster(then) == was && !paired_mate(stored, then))
				pair(now, then);
		}
	}
}

/* Whether @now, which has no twin, may be some record's that has none either. */
static bool in_doubt(const struct ledger *live, const struct ledger *stored,
		     const struct ledger_core *now)
{
	const struct ledger_core *then;

	for_each_single(then, stored) {
		if (could_be(now, then) && !paired_mate(stored, then) && !paired_mate(live, now))
			return true;
	}
	return false;
}

/* Whether what @now and @then are in is the same socket. */
static bool same_socket(const struct ledger *live, const struct ledger_core *now,
			const struct ledger_core *then)
{
	const struct ledger_core *core;

	for_each_record(core, live) {
		if (core->twin && (same_package(core, now) || same_package(core->twin, then)))
			return same_package(core, now) && same_package(core->twin, then);
	}
	return same_package(now, then);
}

static bool same_place(const struct ledger *live, const struct ledger_core *now,
		       const struct ledger_core *then)
{
	if (have_hardware_ids(now, then))
		return now->facts.hardware_id == then->facts.hardware_id;
	return same_cluster(now, then) && now->record.id.core == then->record.id.core &&
	       same_socket(live, now, then);
}

/* Whether some core is known, by its model, to be one of the ledger's. */
static bool vouched_for(const struct ledger *live)
{
	return count_records(live, core->twin && *core->facts.model && *core->twin->facts.model);
}

/* Of the cores in @of's package, or with NULL of all. */
static void make_strays(struct ledger *stored, const struct ledger_core *of, u32 flags)
{
	struct ledger_core *core, package = of ? *of : (struct ledger_core){};

	for_each_record(core, stored) {
		if (core->flags & CORE_STRAY || (core->twin && same_serial(core, core->twin)))
			continue;
		if (!of || same_package(core, &package)) {
			unpair(core);
			core->flags |= CORE_STRAY | flags;
		}
	}
}

#define OTHER "is for another processor than the one in socket %u: "

/* Two cores without twins can show that their whole processor is another. */
static void check_processor(struct ledger *live, struct ledger *stored, struct ledger_core *now,
			    struct ledger_core *then, struct notes *news)
{
	u32 socket = now->record.id.package;

	if (!other_processor(now, then)) {
		/* Firmware can switch cores off or on, but another die has others fused off. */
		if (same_serial(now, then) || !same_socket(live, now, then) || !knows_all(live))
			return;
		note(news, OTHER "its cores are numbered differently", socket);
		make_strays(stored, then, 0);
	} else if (now->facts.ppin && then->facts.ppin) {
		if (!same_place(live, now, then))
			return;
		/* The numbers stay out of the message: logs travel, and they name the machine. */
		note(news, OTHER "its serial number (PPIN) differs", socket);
		make_strays(stored, then, CORE_REPLACED);
	} else if (same_place(live, now, then)) {
		note(news, OTHER "it was '%s' and is '%s'", socket, then->facts.model,
		     now->facts.model);
		/* Sockets are seldom mixed, so those out of sight have changed too. */
		make_strays(stored, vouched_for(live) ? then : NULL, CORE_REPLACED);
	}
}

/* A ledger that knows every core's model, and none of those here, is not this machine's. */
static void check_models(struct ledger *live, struct ledger *stored)
{
	const struct ledger_core *now;
	bool foreign = false;

	for_each_record(now, live) {
		if (!*now->facts.model)
			continue;
		if (count_records(stored, !(core->flags & CORE_STRAY) &&
					  !strcmp(core->facts.model, now->facts.model)))
			return;
		foreign = true;
	}
	if (foreign && knows_all(stored) && !vouched_for(live))
		make_strays(stored, NULL, CORE_REPLACED);
}

static void find_replaced(struct ledger *live, struct ledger *stored, struct notes *news)
{
	struct ledger_core *now, *then;

	for_each_single(now, live) {
		if (in_doubt(live, stored, now))
			continue;
		for_each_single(then, stored) {
			if (!(then->flags & CORE_STRAY))
				check_processor(live, stored, now, then, news);
		}
	}
	check_models(live, stored);
}

/* An offline CPU shows neither model nor serial number, so others must vouch for it. */
static void find_waiting(struct ledger *live, struct ledger *stored)
{
	bool vouched = count_records(live, core->twin && *core->facts.model);
	struct ledger_core *now;

	for_each_single(now, live)
		now->waiting = !knows_all(live) && in_doubt(live, stored, now);
	for_each_record(now, live) {
		if (!now->twin || same_session(now, now->twin))
			continue;
		now->waiting = (!vouched && *now->twin->facts.model) ||
			       (now->socket_offline && now->twin->facts.ppin);
		if (now->waiting)
			unpair(now);
	}
}

/* The new numbers are worked out in full before any is taken on. */
static void renumber(struct ledger *stored)
{
	struct lb_core_id *ids = xcalloc(stored->nr_cores + 1, sizeof(*ids));
	bool *placed = xcalloc(stored->nr_cores + 1, sizeof(*placed));
	bool renumbered = some_moved(stored);

	for (u32 i = 0; i < stored->nr_cores; i++) {
		const struct ledger_core *core = &stored->cores[i];
		const struct ledger_core *mate = core->twin ? core : paired_mate(stored, core);

		placed[i] = core->twin || (mate && !(core->flags & CORE_STRAY));
		ids[i] = placed[i] ? mate->twin->record.id : core->record.id;
		if (!core->twin)
			ids[i].core = core->record.id.core;
	}
	for (u32 i = 0; i < stored->nr_cores; i++) {
		struct ledger_core *core = &stored->cores[i];

		core_renumber(core, ids[i]);
		if (placed[i])
			core->flags &= CORE_AFRESH;
		else if (renumbered)
			core->flags |= CORE_OLD_NUMBERS;
	}
	free(ids);
	free(placed);
}

/* With every core in sight and some of them new, the records left over are not just absent. */
static void find_strays(const struct ledger *live, struct ledger *stored)
{
	struct ledger_core *then;

	if (!knows_all(live) || !count_records(live, !core->twin))
		return;
	for_each_single(then, stored) {
		then->flags |= CORE_STRAY;
		if (!count_records(live, !other_processor(core, then)))
			then->flags |= CORE_REPLACED;
	}
}

/*
 * Format 1 gave all cores the model of the first CPU online. That says only that
 * some core has it, which on Arm, whose models start with "0x", may be out of sight.
 */
static void forget_shared_model(const struct ledger *live, struct ledger *stored)
{
	struct ledger_core *then;

	for_each_record(then, stored) {
		if (count_records(live, !strcmp(core->facts.model, then->facts.model)) ||
		    (!knows_all(live) && !strncmp(then->facts.model, "0x", 2)))
			memset(then->facts.model, 0, LEDGER_MODEL_BYTES);
	}
}

void ledger_match(struct ledger *live, struct ledger *stored, struct notes *news)
{
	if (stored->version == 1)
		forget_shared_model(live, stored);
	pair_all(live, stored, same_session);
	pair_all(live, stored, have_hardware_ids);
	/* What the first round pairs can leave only one way to pair the rest. */
	for (int round = 0; round < 2; round++) {
		pair_by_rank(live, stored);
		pair_by_cluster(live, stored);
	}
	find_replaced(live, stored, news);
	find_waiting(live, stored);
	renumber(stored);
	find_strays(live, stored);
}

/* What is hidden for a while, by firmware, an offline CPU or an older module, is remembered. */
static void update(struct ledger_core *then, const struct ledger_core *now)
{
	struct core_facts facts = now->facts;

	facts.ppin = facts.ppin ?: then->facts.ppin;
	if (facts.hardware_id == LB_NO_HARDWARE_ID)
		facts.hardware_id = then->facts.hardware_id;
	if (!*facts.model)
		memcpy(facts.model, then->facts.model, LEDGER_MODEL_BYTES);
	then->facts = facts;
	core_set_record(then, now->bytes, now->size);
	if (now->mission && core_mission_ns(now) >= core_mission_ns(then)) {
		then->mission = then->mission ?: xcalloc(1, sizeof(*then->mission));
		*then->mission = *now->mission;
	}
}

const struct ledger_core *ledger_merge(struct ledger *live, struct ledger *stored)
{
	u32 flags = count_records(stored, !core->twin) ? CORE_AFRESH : 0;
	struct ledger_core *now, *then;

	for_each_record(now, live) {
		if (now->twin && core_history_ns(now->twin) > core_history_ns(now))
			return now;
	}
	for_each_record(then, stored) {
		if (then->twin)
			update(then, then->twin);
		then->twin = NULL;
	}
	for_each_record(now, live) {
		if (!now->twin && !now->waiting) {
			then = ledger_add_core(stored);
			then->flags = flags;
			update(then, now);
			stored->complete = false;
		}
		now->twin = NULL;
	}
	stored->complete |= live->complete && !count_records(live, core->waiting);
	stored->provisional = live->provisional;
	return NULL;
}
