// SPDX-License-Identifier: GPL-2.0
/* A ledger's cores, in memory. */
#include <stdlib.h>
#include <string.h>

#include "host/ledger/ledger.h"
#include "lib/util.h"

struct ledger_core *ledger_add_core(struct ledger *ledger)
{
	ledger->cores = xgrow(ledger->cores, ledger->nr_cores, sizeof(*ledger->cores));
	ledger->cores[ledger->nr_cores] = (struct ledger_core){ .facts = NO_FACTS };
	return &ledger->cores[ledger->nr_cores++];
}

void ledger_drop_core(struct ledger *ledger, struct ledger_core *core)
{
	free(core->bytes);
	free(core->mission);
	memmove(core, core + 1, (ledger->cores + --ledger->nr_cores - core) * sizeof(*core));
}

void ledger_free(struct ledger *ledger)
{
	while (ledger->nr_cores)
		ledger_drop_core(ledger, &ledger->cores[ledger->nr_cores - 1]);
	free(ledger->cores);
	*ledger = (struct ledger){};
}

int core_set_record(struct ledger_core *core, const u8 *bytes, size_t size)
{
	struct lb_record record;
	int err = lb_record_decode(&record, bytes, size);

	if (err)
		return err;
	free(core->bytes);
	core->bytes = memcpy(xcalloc(size, 1), bytes, size);
	core->size = size;
	core->record = record;
	core->record.profile = core->bytes + LB_RECORD_PROFILE_AT;
	return 0;
}

int core_set_mission(struct ledger_core *core, const u8 *bytes, size_t size)
{
	struct lb_mission_record *mission = xcalloc(1, sizeof(*mission));
	int err = lb_mission_decode(mission, bytes, size);

	free(err ? mission : core->mission);
	if (!err)
		core->mission = mission;
	return err;
}

void core_renumber(struct ledger_core *core, struct lb_core_id id)
{
	if (core->mission)
		core->mission->id = id;
	if (lb_same_core(&core->record.id, &id))
		return;
	core->record.id = id;
	lb_record_encode(&core->record, core->bytes);
}

void core_deduct(struct ledger_core *core, u64 provision_ns)
{
	struct lb_totals *totals = &core->record.totals;
	u64 covered_ns = lb_min(provision_ns, totals->earned_ns);
	u64 rest_ns = provision_ns - covered_ns;
	s64 balance_ns;

	/* A core that has not yet earned so much can only take the rest as age. */
	totals->earned_ns -= covered_ns;
	for (int i = 0; i < LB_BUDGETS; i++) {
		if (i == LB_POOLED || totals->age_ns[i])
			totals->age_ns[i] = lb_add(totals->age_ns[i], rest_ns);
	}
	/* As an overdraft, the shortfall would hold the core down after a crash. */
	balance_ns = lb_balance_ns(totals, LB_POOLED);
	if (balance_ns < -(s64)core->record.debt_ns)
		core->record.debt_ns = -balance_ns;
	lb_record_encode(&core->record, core->bytes);
}
