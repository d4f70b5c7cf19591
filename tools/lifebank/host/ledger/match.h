/* SPDX-License-Identifier: GPL-2.0 */
/* Which stored record is which core's. This touches neither the machine nor a file. */
#ifndef LIFEBANK_LEDGER_MATCH_H
#define LIFEBANK_LEDGER_MATCH_H

#include "host/ledger/ledger.h"
#include "lib/notes.h"

/*
 * Set each core's twin, or in @live that it is waiting. @stored takes on @live's
 * numbers, and its flags. Each processor found to be replaced gets one of @news.
 */
void ledger_match(struct ledger *live, struct ledger *stored, struct notes *news);

/*
 * Put @live's cores in @stored, and end their being twins. Returns a core that
 * has less history than its twin, and then changes nothing; or NULL.
 */
const struct ledger_core *ledger_merge(struct ledger *live, struct ledger *stored);

/* By package, group and number. */
void sort_cores(struct ledger_core **cores, size_t count);

/* Whether adopt, if told nothing else, gives this core of the module a record. */
static inline bool core_started_afresh(const struct ledger_core *core)
{
	return !core->twin || core->twin->flags & CORE_AFRESH;
}

/* How many of a ledger's cores, as `core`, meet @condition. */
#define count_records(ledger, condition) ({	\
	const struct ledger_core *core;		\
	int matches = 0;			\
						\
	for_each_record(core, ledger)		\
		matches += !!(condition);	\
	matches;				\
})

#endif
